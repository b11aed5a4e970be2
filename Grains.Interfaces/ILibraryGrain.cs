using Almanac.Grains.Datasets;

namespace Almanac.Grains;

/// <summary>A client's way to the store, for what no single grain owns. Stateless; the key is 0.</summary>
[Alias("library")]
internal interface ILibraryGrain : IGrainWithIntegerKey
{
    /// <summary>Stores bytes for long enough to finish an upload, and returns their hash.</summary>
    Task<string> PutBlob([Immutable] byte[] content);

    Task<DatasetRecord[]> Datasets();

    /// <summary>The ids of the unfinished searches and of the newest others, newest first.</summary>
    Task<string[]> Searches(int finished);

    /// <summary>The ids of a dataset's searches, or of all, newest first.</summary>
    Task<string[]> SearchesOf(string? dataset, int offset, int limit);

    /// <summary>Cancels the dataset's searches and deletes it. After a failure, calling again finishes the work.</summary>
    /// <remarks>If the name holds another upload by now, nothing is done.</remarks>
    [ResponseTimeout(Timeouts.BulkData)]
    Task DeleteDataset(string name, Guid upload);
}
