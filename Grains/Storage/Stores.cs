using Almanac.Grains.Datasets;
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
    Task<DatasetRecord?> Read(string name);

    Task<DatasetRecord[]> List();

    /// <summary>Writes the record and the rows of its version in one transaction. An upload removes all earlier rows.</summary>
    Task Write(DatasetRecord dataset, IReadOnlyList<GroupChange> changes, string? requestId);

    Task<bool> HasApplied(string name, string requestId);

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

    Task<long?> FindNewest(string dataset);

    Task<long[]> ListUnfinished();

    Task<long[]> ListNewest(int count);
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

    Task<int> CountEnded(TrialScope scope);
}

internal interface ICoordinatorStore
{
    Task<CoordinatorRecord?> Read(string dataset);

    Task Write(CoordinatorRecord coordinator);
}

/// <summary>The trials of one search, or of all a dataset's searches in its contest.</summary>
internal sealed record TrialScope(SearchRecord Search, bool WholeContest);

/// <param name="Live">The trials that have not ended or that hold weights, and the refits, which the counts leave out.</param>
internal sealed record TrialTally(IReadOnlyDictionary<string, int> Models, IReadOnlyDictionary<TrialState, int> States, TrialRecord[] Live);

/// <param name="Champions">One a horizon, the most recently searched last.</param>
internal sealed record CoordinatorRecord(string Dataset, long Revision, IReadOnlyList<Champion> Champions);
