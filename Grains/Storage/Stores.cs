using Almanac.Grains.Champions;
using Almanac.Grains.Datasets;
using Almanac.Grains.Live;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Series.Tables;

namespace Almanac.Grains.Storage;

// Every record has a revision, which a write must raise by exactly one. A write that does not, because another
// activation got there first, throws UnavailableException, as does a database that cannot be reached.

/// <summary>Bytes by their hash. A blob that no record names is collected.</summary>
internal interface IBlobStore
{
    /// <param name="hold">How long the blob is kept while no record names it; a minute by default.</param>
    Task<string> Put(ReadOnlyMemory<byte> content, TimeSpan? hold = null);

    /// <summary>The blobs' bytes, one after another.</summary>
    Task<byte[]> Get(params IReadOnlyList<string> hashes);
}

internal interface IDatasetStore
{
    /// <summary>The blocks of older versions are merged, and then count as the oldest one's.</summary>
    const int VersionsKeptApart = 1024;

    Task<DatasetRecord?> Read(string name);

    Task<DatasetRecord[]> List();

    /// <summary>Writes the record and the rows of its version in one transaction. An upload removes all earlier rows.</summary>
    Task Write(DatasetRecord dataset, IReadOnlyList<GroupChange> changes, AppendRequest? request);

    /// <summary>With all that belongs to it.</summary>
    Task Delete(string name);

    /// <summary>The append that was written under an id, if any.</summary>
    Task<AppendRequest?> FindAppend(string name, string requestId);

    Task<GroupExtent[]> ReadExtents(string name);

    /// <summary>The blocks written after one version up to the dataset's, by group and then oldest first.</summary>
    /// <param name="position">One group, or null for all.</param>
    Task<List<SeriesGroup>> ReadBlocks(DatasetRecord dataset, int? position, long afterVersion);
}

internal interface ISearchStore
{
    /// <summary>Stores a new search at revision 0 and returns its number.</summary>
    Task<long> Create(SearchRecord search);

    Task<SearchRecord?> Read(long number);

    Task Write(SearchRecord search);

    Task<long?> FindRequest(string dataset, string requestId);

    Task<long?> FindUnfinished(string dataset, string fingerprint);

    /// <summary>Of those that users started.</summary>
    Task<long?> FindNewest(string dataset);

    /// <summary>With its trials.</summary>
    Task Delete(long number);

    Task<long[]> ListUnfinished();

    /// <summary>The defences that answer a search.</summary>
    Task<long[]> ListDefences(long challenger, bool unfinishedOnly);

    /// <param name="dataset">Null for all.</param>
    Task<long[]> ListNewest(string? dataset, int offset, int limit);
}

internal interface ITrialStore
{
    Task<TrialRecord?> Read(long search, int number);

    Task Write(TrialRecord trial);

    Task<TrialTally> Tally(long search);

    /// <summary>Without the refits.</summary>
    Task<TrialRecord[]> ReadAll(long search);

    /// <summary>Ended trials, best first.</summary>
    /// <param name="models">Just these, or null for all.</param>
    Task<TrialRecord[]> Ranked(TrialScope scope, int offset, int limit, IReadOnlyList<string>? models = null);

    /// <summary>Ended trials. Those with nothing to sort by come last either way, and ties stay in the order of rank.</summary>
    Task<TrialRecord[]> Sorted(TrialScope scope, LeaderboardOrder order, bool descending, int offset, int limit);

    Task<int> CountEnded(TrialScope scope);
}

internal interface ICoordinatorStore
{
    Task<CoordinatorRecord?> Read(string dataset);

    Task Write(CoordinatorRecord coordinator);
}

internal interface IMonitorStore
{
    Task<MonitorRecord?> Read(string dataset);

    /// <summary>Takes the forecasts that the record now counts out of the log, in the same transaction.</summary>
    Task Write(MonitorRecord monitor, IReadOnlyList<ServedForecast> scored);

    Task Log(string dataset, Guid upload, IReadOnlyList<ServedForecast> forecasts);

    /// <summary>The forecasts whose last step lies at or before an index; with <paramref name="withOpen"/>, whose first does.</summary>
    Task<ServedForecast[]> ReadLog(string dataset, Guid upload, long last, bool withOpen);
}

/// <param name="Content">A hash of its rows.</param>
internal sealed record AppendRequest(string Id, string Content);

/// <summary>The trials of one search, or of all a dataset's searches in its contest.</summary>
internal sealed record TrialScope(SearchRecord Search, bool WholeContest);

/// <param name="Live">The trials that have not ended or that hold weights, and the refits, which the counts leave out.</param>
internal sealed record TrialTally(IReadOnlyDictionary<string, int> Models, IReadOnlyDictionary<TrialState, int> States, TrialRecord[] Live);

/// <param name="Thrones">One a horizon, the most recently searched last.</param>
internal sealed record CoordinatorRecord(string Dataset, long Revision, IReadOnlyList<Throne> Thrones)
{
    /// <summary>The last submissions that carried on with a search. The search itself holds only the id that started it.</summary>
    public IReadOnlyList<Resumption> Resumptions { get; init; } = [];
}

internal sealed record Resumption(string RequestId, long Search);
