using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Windows;

namespace Almanac.Models.Insights;

/// <summary>A model file's forecasts from a problem's origins, made again as they were for its scores.</summary>
internal sealed class Replay(byte[] bytes, Problem problem) : IDisposable
{
    /// <summary>About how many values one call of the model may read or write.</summary>
    public const int ValuesAtOnce = 1 << 21;

    private readonly (ModelFile File, Forecaster Forecaster) model =
        ModelFile.Read(bytes) is var file ? (file, file.LoadForecaster()) : default;

    public Problem Problem => problem;

    public int Lookback => Math.Max(1, model.Forecaster.Lookback);

    public bool ReadsFuture => model.File.Covariates.HasFlag(Covariates.Known);

    /// <summary>The values of one origin's forecast.</summary>
    public int Width => problem.Horizon.Steps * problem.Targets.Length;

    /// <summary>The rows that forecasts from one origin up to a later one of its group read. Null before the group's first value.</summary>
    public SeriesGroup? Window(Origin first, Origin last) => problem.Table.Groups[last.Group]
        .AsOf(last.Row, last.Row - first.Row + Lookback, problem.Horizon.Length, problem.Table.Schema);

    /// <summary>Which row of a window an origin is.</summary>
    public int RowIn(SeriesGroup window, Origin origin) => (int)(problem.Table.Groups[origin.Group].Start + origin.Row - window.Start);

    /// <summary>Laid out [origin, step, target].</summary>
    /// <param name="origins">Each with the position of the window that it is forecast from.</param>
    public double[] Forecast(IReadOnlyList<SeriesGroup> windows, IReadOnlyList<(Origin Origin, int Window)> origins)
    {
        var source = new WindowSource(problem.Table with { Groups = windows }, model.File.Manifest.Transform, problem.Horizon);
        var forecasts = new double[origins.Count * Width];
        Origin[] inWindows = [.. origins.Select(at => new Origin(at.Window, RowIn(windows[at.Window], at.Origin)))];
        model.Forecaster.ForecastAny(source, inWindows, forecasts);
        problem.Floors.Raise([.. origins.Select(at => at.Origin)], forecasts);
        return forecasts;
    }

    public void Dispose() => model.Forecaster.Dispose();
}
