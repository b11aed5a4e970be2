using Almanac.Grains.Trials;
using Almanac.Series.Evaluation;
using Orleans.Concurrency;

namespace Almanac.Grains.Searches;

/// <summary>Gathers the results of a dataset's searches, and routes queries to its champions. The key is its name.</summary>
[Alias("coordinator")]
internal interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Stores a new search, unless its request was seen before or it resumes an unfinished one.</summary>
    Task<OpenedSearch> Open(SearchRecord search);

    /// <summary>Offers a search's best trial as champion for its horizon. Offering it again changes nothing.</summary>
    /// <param name="cancelled">The search was stopped, so its best takes over only by a better score.</param>
    Task Gather(Champion challenger, bool cancelled);

    [AlwaysInterleave]
    Task<Leaderboard> Leaderboard(LeaderboardQuery query);

    /// <summary>The model that answers a query, among those trained on <paramref name="sinceVersion"/> or later.</summary>
    Task<Champion> Route(string? search, int? horizon, long sinceVersion);
}

internal sealed record OpenedSearch(long Number, bool Resumed);

/// <param name="Served">The hash of the model file that answers queries.</param>
internal sealed record Champion(Horizon Horizon, string Contest, long DataVersion, TrialRecord Trial, string Served)
{
    public static Champion Of(SearchRecord search, TrialRecord trial) =>
        new(search.Protocol.Horizon, search.Contest, search.Setup.DataVersion, trial, search.Outcome?.Served ?? trial.Weights!);
}
