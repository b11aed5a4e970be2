using Almanac.Series.Evaluation;

namespace Almanac.Grains.Searches;

/// <summary>Turns settings into a search. Stateless; the key is 0.</summary>
[Alias("planner")]
internal interface IPlannerGrain : IGrainWithIntegerKey
{
    Task<ModelInfo[]> Models();

    /// <summary>Throws what <see cref="Submit"/> would for a problem of this shape, before any rows are sent.</summary>
    Task Check(ProblemShape shape, SearchSettings settings);

    /// <summary>Throws what <see cref="Submit"/> would now.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task CheckStored(string dataset, SearchSettings settings);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<StartedSearch> Submit(string dataset, SearchSettings settings);
}
