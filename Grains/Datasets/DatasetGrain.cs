using Almanac.Grains.Storage;
using Almanac.Series.Reading;
using Almanac.Series.Tables;

namespace Almanac.Grains.Datasets;

[OnServingSilos]
[GrainType("dataset")]
internal sealed class DatasetGrain : Grain, IDatasetGrain
{
    private readonly IDatasetStore store;
    private readonly IBlobStore blobs;
    private readonly TimeProvider clock;
    private readonly Cached<DatasetRecord?> record;
    private (DatasetStamp? Stamp, GroupExtent[] Groups) extents;

    public DatasetGrain(IDatasetStore store, IBlobStore blobs, TimeProvider clock)
    {
        (this.store, this.blobs, this.clock) = (store, blobs, clock);
        record = new(() => store.Read(Name));
    }

    private string Name => this.GetPrimaryKeyString();

    public Task<DatasetRecord?> Find() => record.Get();

    public async Task<DatasetStamp?> Stamp() => (await record.Get())?.Stamp;

    public async Task<string?[]> Groups() => [.. (await Extents(await Require())).Select(extent => extent.Id)];

    public async Task<long[]> HistoryEnds() => [.. (await Extents(await Require())).Select(extent => extent.HistoryEnd)];

    public async Task<DatasetRecord?> Create(Pieces rows, Layout layout, Fill fill, bool replace)
    {
        var packed = await blobs.Get(rows.Hashes);
        var old = await record.Get();
        if (old?.Snapshot == await Task.Run(() => ContentHash.Of(packed)))
        {
            return await Write(old with { Layout = layout, Fill = fill });
        }

        if (old is not null && !replace)
        {
            return null;
        }

        var version = (old?.Version ?? 0) + 1;
        var table = await Unpack(packed);
        var dataset = new DatasetRecord(Name, table.Schema, layout, fill)
        {
            Revision = old?.Revision ?? 0,
            Version = version,
            UploadVersion = version,
            Upload = Guid.NewGuid(),
            CreatedAt = old?.CreatedAt ?? clock.GetUtcNow(),
            Snapshot = await blobs.Put(packed),
        };
        return await Apply(dataset, [], table, request: null);
    }

    public async Task<DatasetRecord> Append(Pieces rows, string requestId)
    {
        var (dataset, request) = (await Require(), new AppendRequest(requestId, ContentHash.OfJson(rows.Hashes)));
        if (await store.FindAppend(Name, requestId) is { } applied)
        {
            // The first try may have been reported as failed, and have landed after the copy was read again.
            record.Forget();
            return applied == request
                ? await Require()
                : throw new ConflictException("Other rows were appended under this request id already. Give each append an id of its own.");
        }

        var next = dataset with { Version = dataset.Version + 1, Snapshot = null };
        return await Apply(next, await Extents(dataset), await Unpack(await blobs.Get(rows.Hashes)), request);
    }

    public async Task<DatasetRecord> Snapshot()
    {
        var dataset = await Require();
        if (dataset.Snapshot is not null)
        {
            return dataset;
        }

        var blocks = await store.ReadBlocks(dataset, position: null, afterVersion: 0);
        var packed = await Task.Run(() => TableFormat.Pack(
            new Table(dataset.Schema, [.. blocks.GroupBy(block => block.Id).Select(group => SeriesGroup.Overlay([.. group]))])));
        return await Write(dataset with { Snapshot = await blobs.Put(packed) });
    }

    public Task Delete() => record.Set(null, _ => store.Delete(Name));

    private static Task<Table> Unpack(byte[] packed) => Task.Run(() => TableFormat.ReadTable(packed));

    private async Task<DatasetRecord> Apply(DatasetRecord dataset, GroupExtent[] stored, Table rows, AppendRequest? request)
    {
        var (schema, changes) = Appending.Fit(dataset.Schema, stored, rows);
        GroupExtent[] groups = [.. changes.Select(change => change.Extent).UnionBy(stored, g => g.Position).OrderBy(g => g.Position)];
        dataset = dataset with
        {
            Schema = schema,
            UpdatedAt = clock.GetUtcNow(),
            Groups = groups.Length,
            Rows = groups.Sum(group => group.HistoryEnd - group.Start),
            First = groups.Min(group => group.Start),
            Last = groups.Max(group => group.HistoryEnd) - 1,
        };
        dataset = await Write(dataset, changes, request);
        extents = (dataset.Stamp, groups);
        return dataset;
    }

    private async Task<DatasetRecord> Write(DatasetRecord dataset, List<GroupChange>? changes = null, AppendRequest? request = null) =>
        (await record.Set(dataset with { Revision = dataset.Revision + 1 }, next => store.Write(next!, changes ?? [], request)))!;

    private async Task<GroupExtent[]> Extents(DatasetRecord dataset)
    {
        if (extents.Stamp != dataset.Stamp)
        {
            extents = (dataset.Stamp, await store.ReadExtents(Name));
        }

        return extents.Groups;
    }

    private async Task<DatasetRecord> Require() => await record.Get() ?? throw new NotFoundException($"There is no dataset '{Name}'.");
}
