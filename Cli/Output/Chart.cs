using Spectre.Console;

namespace Almanac.Cli.Output;

/// <summary>Recent history and the forecast as a line of braille dots, each character two dots wide and four high.</summary>
internal static class Chart
{
    private const int Rows = 10, MostColumns = 66, HistoryHorizons = 4, LeastHistory = 36;
    private const char Blank = '\u2800';

    private static readonly int[,] DotBits = { { 0x01, 0x02, 0x04, 0x40 }, { 0x08, 0x10, 0x20, 0x80 } };

    public static void Write(Screen screen, string name, List<ForecastPoint> history, List<ForecastPoint> forecast)
    {
        var lastStep = forecast[^1].Step;
        List<ForecastPoint> points =
            [.. history.Where(point => -point.Step < Math.Max(LeastHistory, HistoryHorizons * lastStep)), .. forecast];
        var (low, high, firstStep) = (points.Min(point => point.Value), points.Max(point => point.Value), Math.Min(0, points[0].Step));
        var labels = new[] { Words.Number(high, 4), Words.Number(low, 4) };
        var margin = labels.Max(label => label.Length);
        var columns = Math.Clamp(screen.Results.Profile.Width - margin - 4, 10, MostColumns);

        var cells = new int[Rows, columns];
        for (var i = 0; i < points.Count; i++)
        {
            // A gap in the history stays a gap.
            var from = i > 0 && points[i - 1].Step == points[i].Step - 1 ? points[i - 1] : points[i];
            Join(cells, (X(from.Step), Y(from.Value)), (X(points[i].Step), Y(points[i].Value)));
        }

        var origin = X(0) / 2 + 1;
        for (var row = 0; row < Rows; row++)
        {
            var line = string.Concat(Enumerable.Range(0, columns).Select(c => (char)(Blank + cells[row, c])));
            var label = row == 0 ? labels[0] : row == Rows - 1 ? labels[1] : "";
            screen.Results.MarkupLine($"[dim]{label.PadLeft(margin)} │[/]{line[..origin]}[dim]┊[/][aqua]{line[origin..]}[/]");
        }

        var span = points[0].Time is null ? "" : $" from {Words.Time(points[0].Time)}";
        screen.Line($"{new string(' ', margin + 2)}{name}{span}; the forecast is right of ┊");

        int X(int step) => (int)Math.Round((double)(step - firstStep) / (lastStep - firstStep) * (2 * columns - 1));

        int Y(double value) => high > low ? (int)Math.Round((high - value) / (high - low) * (4 * Rows - 1)) : 2 * Rows;
    }

    private static void Join(int[,] cells, (int X, int Y) from, (int X, int Y) to)
    {
        var dots = Math.Max(1, Math.Max(to.X - from.X, Math.Abs(to.Y - from.Y)));
        for (var dot = 0; dot <= dots; dot++)
        {
            var share = (double)dot / dots;
            var (x, y) = ((int)Math.Round(double.Lerp(from.X, to.X, share)), (int)Math.Round(double.Lerp(from.Y, to.Y, share)));
            cells[y / 4, x / 2] |= DotBits[x % 2, y % 4];
        }
    }
}
