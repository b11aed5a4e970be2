using System.Globalization;

namespace Almanac.Benchmarks.Automatic;

/// <summary>The hourly series of the M4 competition, scored as it scored them: by series, then averaged.</summary>
internal sealed class M4Hourly
{
    public const int Horizon = 48;
    public const string TrainingFile = "m4-hourly-train.csv";

    private const int Period = 24;

    private readonly List<(string Id, double[] History, double[] Truths)> series;

    /// <param name="backtest">Holds out the last values of each training series, and leaves the test file unread.</param>
    public M4Hourly(bool backtest)
    {
        var training = Read(TrainingFile);
        if (backtest)
        {
            series = [.. training.Select(one => (one.Id, one.Values[..^Horizon], one.Values[^Horizon..]))];
            var rows = series.SelectMany(one => one.History.Select((value, row) => $"{one.Id},{row},{value}"));
            Source = DataSource.FromText(string.Join('\n', ["unique_id,ds,y", .. rows]), TrainingFile);
            return;
        }

        var truths = Read("m4-hourly-test.csv").ToDictionary();
        series = [.. training.Select(one => (one.Id, one.Values, truths[one.Id]))];
        Source = DataSource.FromFile(PublicData.File(TrainingFile));
        var naive = Score([.. series.SelectMany(one => one.Truths.Select((_, step) =>
            new ForecastPoint(one.Id, "", null, step + 1, one.History[^(Period - step % Period)])))]);
        if ($"{naive.Smape:F4} {naive.Mase:F5}" != "13.9123 1.19321")
        {
            throw new InvalidOperationException($"Seasonal naive scores {naive}, where it is known to score 13.9123 and 1.19321.");
        }
    }

    public DataSource Source { get; }

    public (double Smape, double Mase) Score(IReadOnlyList<ForecastPoint> forecast)
    {
        var values = forecast.ToDictionary(point => (point.Group, point.Step), point => point.Value);
        var scores = series.ConvertAll(one =>
        {
            var errors = one.Truths.Select((truth, step) => (Truth: truth, Forecast: values[(one.Id, step + 1)]))
                .Select(pair => (Size: Math.Abs(pair.Truth - pair.Forecast), Level: Math.Abs(pair.Truth) + Math.Abs(pair.Forecast)));
            var seasonalError = one.History.Skip(Period).Zip(one.History, (now, before) => Math.Abs(now - before)).Average();
            var smape = errors.Average(error => 200 * error.Size / error.Level);
            return (Smape: smape, Mase: errors.Average(error => error.Size) / seasonalError);
        });
        return (scores.Average(score => score.Smape), scores.Average(score => score.Mase));
    }

    /// <summary>Without the product's reader, so that a fault of that cannot hide in the score.</summary>
    private static List<(string Id, double[] Values)> Read(string file) =>
    [
        .. from line in File.ReadLines(PublicData.File(file)).Skip(1)
           let cells = line.Split([',', '"'], StringSplitOptions.RemoveEmptyEntries)
           select (cells[0], Array.ConvertAll(cells[1..], cell => double.Parse(cell, CultureInfo.InvariantCulture))),
    ];
}
