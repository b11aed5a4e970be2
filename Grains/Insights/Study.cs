using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Series.Evaluation;
using Almanac.Series.Insights;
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

    /// <summary>Does the work once for each question.</summary>
    /// <exception cref="OverloadedException">Too many others are waiting.</exception>
    public async Task<T> Remember<T>(object question, Func<Task<T>> work, Func<T, long> bytes) => (T)(await results.Get(
        (typeof(T), question),
        async () => await admission.Run(work) is var result ? (result, bytes(result)) : default)).Value!;

    public async Task<SeriesGroup> Group(DatasetRecord dataset, int position) => (SeriesGroup)(await rows.Get(
        (dataset.Stamp, position),
        async () => await Read(dataset, position) is var table ? (table.Groups[0], Bytes(table)) : default)).Value;

    /// <summary>The newest rows under a protocol.</summary>
    public Task<Problem> Problem(DatasetRecord dataset, Protocol protocol) => Problem(dataset, protocol, table => table);

    /// <summary>
    /// The rows that a search read. Appends only lay blocks over them, but old blocks are merged with their neighbours, and then bring
    /// some later rows along.
    /// </summary>
    public Task<Problem> Problem(DatasetRecord dataset, SearchRecord search) => Problem(
        dataset with { Version = search.Setup.DataVersion },
        search.Protocol,
        table => table.Rewound(search.Shape.Groups, search.Setup.TrainingRows + search.Setup.ValidationRows + search.Setup.TestRows));

    public void Dispose() => admission.Dispose();

    private static long Bytes(Table table) => table.Groups.Sum(group => (long)sizeof(double) * group.Length * group.Columns.Length);

    private async Task<Problem> Problem(DatasetRecord dataset, Protocol protocol, Func<Table, Table> cut) => (Problem)(await rows.Get(
        (dataset.Stamp, protocol),
        async () => cut(await Read(dataset, null)) is var table ? (new Problem(table, protocol), Bytes(table)) : default)).Value;

    private async Task<Table> Read(DatasetRecord dataset, int? position) =>
        await datasets.ReadBlocks(dataset, position, afterVersion: 0) is { Count: > 0 } blocks
            ? new Table(dataset.Schema, [.. blocks.GroupBy(block => block.Id).Select(own => SeriesGroup.Overlay([.. own]))])
            : throw new UnavailableException($"The dataset '{dataset.Name}' was replaced during the query.");
}
