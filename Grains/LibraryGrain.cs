using Almanac.Grains.Datasets;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Orleans.Concurrency;

namespace Almanac.Grains;

[StatelessWorker]
[GrainType("library")]
internal sealed class LibraryGrain(IBlobStore blobs, IDatasetStore datasets, ISearchStore searches) : Grain, ILibraryGrain
{
    public Task<string> PutBlob(byte[] content) => blobs.Put(content, hold: TimeSpan.FromHours(1));

    public Task<DatasetRecord[]> Datasets() => datasets.List();

    public async Task<string[]> Searches(int finished) =>
        [.. (await searches.ListUnfinished()).Union(await searches.ListNewest(finished)).OrderDescending().Select(SearchId.Format)];
}
