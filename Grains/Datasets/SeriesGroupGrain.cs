using Almanac.Grains.Storage;
using Almanac.Series.Tables;

namespace Almanac.Grains.Datasets;

[OnServingSilos]
[GrainType("series-group")]
internal sealed class SeriesGroupGrain(IDatasetStore store) : Grain, ISeriesGroupGrain
{
    private Window? kept;

    public async Task<byte[]> Newest(DatasetRecord dataset, int rows)
    {
        if (kept is null || kept.Version != dataset.Version || kept.Rows < rows)
        {
            var keep = Math.Max(rows, kept?.Rows ?? 0);
            var group = await CatchUp(dataset, rows) ?? await ReadAll(dataset);
            kept = new Window(dataset.Version, keep, group.Newest(keep, dataset.Schema.Targets));
        }

        return TableFormat.Pack(kept.Group.Newest(rows, dataset.Schema.Targets));
    }

    /// <summary>The kept window with the appends since, or null when that would not be the whole truth.</summary>
    private async Task<SeriesGroup?> CatchUp(DatasetRecord dataset, int rows)
    {
        if (kept is null || kept.Rows < rows || kept.Version < dataset.UploadVersion || kept.Version > dataset.Version)
        {
            return null;
        }

        var blocks = await store.ReadBlocks(dataset, (int)this.GetPrimaryKeyLong(out _), kept.Version);
        return blocks.All(block => block.Start >= kept.Group.Start) ? SeriesGroup.Overlay([kept.Group, .. blocks]) : null;
    }

    private async Task<SeriesGroup> ReadAll(DatasetRecord dataset) =>
        await store.ReadBlocks(dataset, (int)this.GetPrimaryKeyLong(out _), afterVersion: 0) is { Count: > 0 } blocks
            ? SeriesGroup.Overlay(blocks)
            : throw new UnavailableException($"The dataset '{dataset.Name}' was replaced during the query.");

    private sealed record Window(long Version, int Rows, SeriesGroup Group);
}
