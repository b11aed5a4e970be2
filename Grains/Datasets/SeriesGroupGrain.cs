using Almanac.Grains.Storage;
using Almanac.Series.Tables;

namespace Almanac.Grains.Datasets;

[OnServingSilos]
[GrainType("series-group")]
internal sealed class SeriesGroupGrain(IDatasetStore store) : Grain, ISeriesGroupGrain
{
    /// <summary>More than any model's default window. A query for more does not make the group keep them.</summary>
    private const int MostRowsKept = 8192;

    private Window? kept;

    /// <summary>All rows, for as long as there is memory to spare.</summary>
    private (DatasetStamp? Stamp, WeakReference<SeriesGroup>? Group) whole;

    public async Task<byte[]> Newest(DatasetRecord dataset, int rows)
    {
        if (rows > MostRowsKept)
        {
            return TableFormat.Pack((await Whole(dataset)).Newest(rows, dataset.Schema.Targets));
        }

        if (kept is null || kept.Stamp != dataset.Stamp || kept.Rows < rows)
        {
            var keep = Math.Max(rows, kept?.Rows ?? 0);
            var group = await CatchUp(dataset, rows) ?? await ReadAll(dataset);
            kept = new Window(dataset.Stamp, keep, group.Newest(keep, dataset.Schema.Targets));
        }

        return TableFormat.Pack(kept.Group.Newest(rows, dataset.Schema.Targets));
    }

    public async Task<byte[]?> AsOf(DatasetRecord dataset, Cut origin, int rows, int ahead)
    {
        var group = await Whole(dataset);
        return group.AsOf(origin.IsRow ? origin.At : origin.At - group.Start, rows, ahead, dataset.Schema) is { } seen
            ? TableFormat.Pack(seen)
            : null;
    }

    private async Task<SeriesGroup> Whole(DatasetRecord dataset)
    {
        if (whole.Stamp != dataset.Stamp || !whole.Group!.TryGetTarget(out var group))
        {
            whole = (dataset.Stamp, new(group = await ReadAll(dataset)));
        }

        return group;
    }

    /// <summary>The kept window with the appends since, or null when that would not be the whole truth.</summary>
    private async Task<SeriesGroup?> CatchUp(DatasetRecord dataset, int rows)
    {
        if (kept is null || kept.Rows < rows || kept.Stamp.Upload != dataset.Upload
            || dataset.Version - kept.Stamp.Version is < 0 or > IDatasetStore.VersionsKeptApart)
        {
            return null;
        }

        var blocks = await store.ReadBlocks(dataset, (int)this.GetPrimaryKeyLong(out _), kept.Stamp.Version);
        return blocks.All(block => block.Start >= kept.Group.Start) ? SeriesGroup.Overlay([kept.Group, .. blocks]) : null;
    }

    private async Task<SeriesGroup> ReadAll(DatasetRecord dataset) =>
        await store.ReadBlocks(dataset, (int)this.GetPrimaryKeyLong(out _), afterVersion: 0) is { Count: > 0 } blocks
            ? SeriesGroup.Overlay(blocks)
            : throw new UnavailableException($"The dataset '{dataset.Name}' was replaced during the query.");

    private sealed record Window(DatasetStamp Stamp, int Rows, SeriesGroup Group);
}
