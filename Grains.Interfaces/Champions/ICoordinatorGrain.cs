using Almanac.Grains.Searches;
using Orleans.Concurrency;

namespace Almanac.Grains.Champions;

/// <summary>
/// Gathers the results of a dataset's searches, and routes queries to its champions. The key is its name. Every call can be repeated.
/// </summary>
[Alias("coordinator")]
internal interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Stores a new search, unless its request was seen before or it resumes an unfinished one.</summary>
    Task<OpenedSearch> Open(SearchRecord search);

    /// <summary>The search that retrains the champion on this one's rows, if its winner could not be compared without.</summary>
    Task<long?> Defence(SearchRecord search);

    /// <summary>Offers a search's winner as champion for its horizon.</summary>
    Task<Ruling> Challenge(SearchRecord search);

    [AlwaysInterleave]
    Task<Leaderboard> Leaderboard(LeaderboardQuery query);

    /// <summary>Changes whenever <see cref="Routes"/> does.</summary>
    [AlwaysInterleave]
    Task<long> RouteVersion();

    /// <summary>Those of the dataset's present upload.</summary>
    [AlwaysInterleave]
    Task<Routes> Routes();

    /// <summary>A search's winner, or its best trial so far.</summary>
    /// <param name="search">Null for the newest.</param>
    [AlwaysInterleave]
    Task<Champion> BestOf(string? search);

    /// <summary>Makes an ended search's winner the champion of its horizon, whatever it scores.</summary>
    /// <param name="pin">Otherwise the horizon stays pinned or not, as it was.</param>
    Task Crown(string search, bool pin);

    Task Unpin(string search);

    /// <summary>Gives way to the champion before, unless this search's winner has already.</summary>
    Task RollBack(string search);

    /// <summary>Deletes an ended search, unless its winner is a champion.</summary>
    Task Delete(long search);

    /// <summary>The dataset has been deleted.</summary>
    Task Forget();
}

internal sealed record OpenedSearch(long Number, bool Resumed);

/// <param name="Awaited">A defence that has not ended. The challenge is to be made again once it has.</param>
/// <param name="Note">Why the challenger did not take over, or whom it replaced.</param>
internal sealed record Ruling(long? Awaited = null, string? Note = null);
