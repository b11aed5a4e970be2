using Almanac.Series.Evaluation;

namespace Almanac.Grains.Searches;

/// <summary>Turns settings into a search. Stateless; the key is 0.</summary>
[Alias("planner")]
internal interface IPlannerGrain : IGrainWithIntegerKey
{
    Task<ModelInfo[]> Models();

    /// <summary>Throws what <see cref="Submit"/> would for a problem of this shape, before any rows are sent.</summary>
    Task Check(ProblemShape shape, SearchSettings settings);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<StartedSearch> Submit(string dataset, SearchSettings settings);
}

internal static class SearchSettingsExtensions
{
    public static Protocol ToProtocol(this SearchSettings settings, Fill datasetFill) =>
        new(new Horizon(settings.Horizon, settings.LastStepOnly))
        {
            Split = settings.Split,
            Stride = settings.Stride,
            Fill = settings.Fill ?? datasetFill,
            Metric = settings.Metric,
            ScoreScale = settings.ScoreScale,
        };
}
