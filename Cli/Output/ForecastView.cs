namespace Almanac.Cli.Output;

internal static class ForecastView
{
    public const int HistoryRows = 120;

    private const int SeriesShown = 4, LevelsShown = 3, StepsShown = 60;

    /// <param name="file">Where the whole forecast was written, if anywhere.</param>
    public static void Write(Screen screen, Forecast forecast, string? file)
    {
        var series = forecast.Points.GroupBy(point => (point.Group, point.Series)).Select(points => points.ToList()).ToList();
        var shown = series.Take(SeriesShown).ToList();
        var first = shown[0];
        screen.Heading($"Forecast by {Words.Trial(forecast.Model)} ({forecast.Model.Search}, data version {forecast.DataVersion})");
        Chart.Write(
            screen, Name(first[0]), [.. forecast.History.Where(p => p.Group == first[0].Group && p.Series == first[0].Series)], first);
        screen.Line();

        // Groups may end at different times; their forecasts then share only the step.
        var timed = first[0].Time is not null && shown.All(other => other[0].Time == first[0].Time);
        Func<Timestamp, string> time = first.All(point => point.Time?.Local.TimeOfDay == TimeSpan.Zero) ? t => Words.Time(t) : Words.Moment;

        // A lone series has room for all its intervals; several show their narrowest.
        var levels = first[0].Intervals.Take(series.Count == 1 ? LevelsShown : 1).Select(interval => $">{interval.Level}% interval")
            .ToList();
        screen.Table(
            [">Step", .. timed ? ["Time"] : Array.Empty<string>(), .. shown.SelectMany(points => levels.Prepend($">{Name(points[0])}"))],
            first.Take(StepsShown).Select(IEnumerable<string> (point, index) =>
            [
                $"{point.Step}",
                .. timed ? [time(point.Time!.Value)] : Array.Empty<string>(),
                .. shown.SelectMany(points => points[index].Intervals.Take(levels.Count)
                    .Select(interval => $"{Words.Number(interval.Lower, 4)} to {Words.Number(interval.Upper, 4)}")
                    .Prepend(Words.Number(points[index].Value))),
            ]));
        foreach (var note in forecast.Notes)
        {
            screen.Line(note);
        }

        if (file is not null)
        {
            screen.Line($"Wrote {Words.Count(forecast.Points.Count, "value")} to {file}.");
        }
        else if (series.Count > SeriesShown || first.Count > StepsShown)
        {
            var steps = $"{Math.Min(first.Count, StepsShown)} of {first.Count:N0} steps";
            screen.Line($"{shown.Count} of {series.Count:N0} series and {steps} shown; --out FILE writes all.");
        }
    }

    private static string Name(ForecastPoint point) => point.Group is null ? point.Series : $"{point.Group} {point.Series}";
}
