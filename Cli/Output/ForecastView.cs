namespace Almanac.Cli.Output;

internal static class ForecastView
{
    public const int HistoryRows = 120;

    private const int SeriesShown = 4, LevelsShown = 3, StepsShown = 60;

    /// <param name="file">Where the whole forecast was written, if anywhere.</param>
    public static void Write(Screen screen, Forecast forecast, string? file)
    {
        var series = forecast.Points.GroupBy(point => (point.Group, point.Series)).Select(points => points.ToList()).ToList();
        var first = series[0];
        screen.Heading($"Forecast by {Words.Trial(forecast.Model)} ({forecast.Model.Search}, data version {forecast.DataVersion})");
        Chart.Write(
            screen, Name(first[0]), [.. forecast.History.Where(p => p.Group == first[0].Group && p.Series == first[0].Series)], first);
        screen.Line();

        var columns = Columns(series, screen.Results.Profile.Width, out var shown);
        screen.Table(
            columns.Select(column => column[0]),
            Enumerable.Range(1, columns[0].Length - 1).Select(row => columns.Select(column => column[row])));
        foreach (var note in forecast.Notes)
        {
            screen.Line(note);
        }

        if (file is not null)
        {
            screen.Line($"Wrote {Words.Count(forecast.Points.Count, "value")} to {file}.");
        }
        else if (series.Count > shown || first.Count > StepsShown)
        {
            var steps = $"{Math.Min(first.Count, StepsShown)} of {first.Count:N0} steps";
            screen.Line($"{shown} of {series.Count:N0} series and {steps} shown; --out FILE writes all.");
        }
    }

    /// <summary>The table's columns, each with its header first, for as many series as fit the width and at least one.</summary>
    internal static List<string[]> Columns(List<List<ForecastPoint>> series, int width, out int shown)
    {
        var first = series[0];
        List<string[]> columns = [Column(">Step", first, point => $"{point.Step}")];

        // Groups may end at different times; their forecasts then share only the step.
        if (first[0].Time is not null && series.Take(SeriesShown).All(other => other[0].Time == first[0].Time))
        {
            var isDaily = first.All(point => point.Time?.Local.TimeOfDay == TimeSpan.Zero);
            columns.Add(Column("Time", first, point => isDaily ? Words.Time(point.Time) : Words.Moment(point.Time!.Value)));
        }

        // A lone series has room for all its intervals; several show their narrowest.
        var levels = first[0].Intervals.Take(series.Count == 1 ? LevelsShown : 1).Select(interval => interval.Level).ToList();
        for (shown = 0; shown < Math.Min(series.Count, SeriesShown); shown++)
        {
            var points = series[shown];
            string[][] more =
            [
                Column($">{Name(points[0])}", points, point => Words.Number(point.Value)),
                .. levels.Select((level, index) => Column($">{level}% interval", points, point => Range(point.Intervals[index]))),
            ];
            if (shown > 0 && Screen.WidthOf(columns.Concat(more)) > width)
            {
                break;
            }

            columns.AddRange(more);
        }

        return columns;
    }

    private static string[] Column(string header, List<ForecastPoint> points, Func<ForecastPoint, string> cell) =>
        [header, .. points.Take(StepsShown).Select(cell)];

    private static string Range(ForecastInterval interval) => $"{Words.Number(interval.Lower, 4)} to {Words.Number(interval.Upper, 4)}";

    private static string Name(ForecastPoint point) => point.Group is null ? point.Series : $"{point.Group} {point.Series}";
}
