using Almanac.Grains.Datasets;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Orleans.Concurrency;

namespace Almanac.Grains;

[Reentrant]
[StatelessWorker]
[GrainType("library")]
internal sealed class LibraryGrain(IBlobStore blobs, IDatasetStore datasets, ISearchStore searches) : Grain, ILibraryGrain
{
    public Task<string> PutBlob(byte[] content) => blobs.Put(content, hold: TimeSpan.FromHours(1));

    public Task<DatasetRecord[]> Datasets() => datasets.List();

    public async Task<string[]> Searches(int finished) =>
    [
        .. (await searches.ListUnfinished()).Union(await searches.ListNewest(null, 0, finished)).OrderDescending().Select(SearchId.Format),
    ];

    public async Task<string[]> SearchesOf(string? dataset, int offset, int limit) =>
        [.. (await searches.ListNewest(dataset, offset, limit)).Select(SearchId.Format)];

    public async Task DeleteDataset(string name, Guid upload)
    {
        if (await GrainFactory.Dataset(name).Stamp() is { } present && present.Upload != upload)
        {
            return;
        }

        var own = await searches.ListNewest(name, 0, int.MaxValue);
        foreach (var search in own.Intersect(await searches.ListUnfinished()))
        {
            await GrainFactory.Search(search).Cancel();
        }

        await GrainFactory.Dataset(name).Delete();
        await Task.WhenAll(GrainFactory.Coordinator(name).Forget(), GrainFactory.Monitor(name).Forget());
        await Task.WhenAll(own.Select(search => GrainFactory.Search(search).Forget()));
    }
}
