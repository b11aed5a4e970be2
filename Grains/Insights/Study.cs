using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Storage;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Microsoft.Extensions.Options;

namespace Almanac.Grains.Insights;

/// <summary>A silo's room for costly insights: a short queue of their own, so that they take no forecast's turn, and two caches.</summary>
internal sealed class Study(IDatasetStore datasets) : IDisposable
{
    private const long RowMemory = 256 << 20, ResultMemory = 32 << 20;

    private readonly Admission admission =
        new(Options.Create(new ServingOptions { AtOnce = 2, Waiting = 32, Patience = TimeSpan.FromSeconds(30) }));

    private readonly RecentlyUsed<object, (object Value, long Bytes)> rows = new(RowMemory, kept => kept.Bytes);
    private readonly RecentlyUsed<object, (object? Value, long Bytes)> results = new(ResultMemory, kept => kept.Bytes);

    /// <exception cref="OverloadedException">Too many others are waiting.</exception>
    public Task<T> Run<T>(Func<Task<T>> work) => admission.Run(work);

    /// <summary>As <see cref="Run"/>, but once for each question.</summary>
    public async Task<T> Remember<T>(object question, Func<Task<T>> work, Func<T, long> bytes) =>
        (T)(await results.Get((typeof(T), question), async () => await Run(work) is var result ? (result, bytes(result)) : default)).Value!;

    public async Task<SeriesGroup> Group(DatasetRecord dataset, int position) => (SeriesGroup)(await rows.Get(
        (dataset.Stamp, position),
        async () => await Read(dataset, position) is var table ? (table.Groups[0], Bytes(table)) : default)).Value;

    /// <summary>The rows of an earlier version under a protocol. Appends only lay blocks over those, so they are still there.</summary>
    public async Task<Problem> Problem(DatasetRecord dataset, long version, Protocol protocol) => (Problem)(await rows.Get(
        (dataset.Upload, version, protocol),
        async () => await Read(dataset with { Version = version }, null) is var table
            ? (new Problem(table, protocol), Bytes(table))
            : default)).Value;

    public void Dispose() => admission.Dispose();

    private static long Bytes(Table table) => table.Groups.Sum(group => (long)sizeof(double) * group.Length * group.Columns.Length);

    private async Task<Table> Read(DatasetRecord dataset, int? position) =>
        await datasets.ReadBlocks(dataset, position, afterVersion: 0) is { Count: > 0 } blocks
            ? new Table(dataset.Schema, [.. blocks.GroupBy(block => block.Id).Select(own => SeriesGroup.Overlay([.. own]))])
            : throw new UnavailableException($"The dataset '{dataset.Name}' was replaced during the query.");
}
