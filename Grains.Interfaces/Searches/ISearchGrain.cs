using Almanac.Grains.Scheduling;
using Almanac.Grains.Trials;
using Orleans.Concurrency;

namespace Almanac.Grains.Searches;

/// <summary>The only issuer of a search's trials. The key is its number.</summary>
[Alias("search")]
internal interface ISearchGrain : IGrainWithIntegerKey
{
    /// <summary>Starts the search, or wakes it under the newer of two submissions' scheduling settings.</summary>
    Task<SearchStatus> Start(SearchSettings settings);

    Task<SearchStatus> Status();

    /// <summary>
    /// Counts as watching, and returns after a moment or when the search ends. It gives no status: as it interleaves it could see a
    /// change half made, and a call of its own for one would deadlock a grain that is deactivating.
    /// </summary>
    [AlwaysInterleave]
    Task Watch();

    /// <summary>Counts as watching, and answers at once.</summary>
    Task Follow();

    Task<SearchStatus> Cancel();

    /// <summary>Cancels the search if need be, and deletes it with its trials.</summary>
    Task Delete();

    /// <summary>Its dataset has been deleted.</summary>
    Task Forget();

    /// <summary>Leases the next trial of a queue to a slot, if there is one.</summary>
    Task<Issued> Issue(SlotAddress slot, bool network);

    /// <summary>Takes in a trial whose attempt has ended, sooner than the next tick would. Old news changes nothing.</summary>
    Task Count(TrialRecord trial);

    /// <summary>Keeps the budget, takes back lapsed leases, and says what is still wanted.</summary>
    Task<Demand> Tick();
}

internal sealed record Issued(Lease? Lease, Demand Demand);
