using Almanac.Grains.Searches;
using Almanac.Series.Evaluation;
using Almanac.Series.Reading;

namespace Almanac.Benchmarks.Papers;

/// <summary>
/// Runs each cell of <see cref="Cells"/> as one search, and prints the tables. A finished cell is kept as a file and an
/// unfinished one at its checkpoints, so running the command again goes on where it stopped.
/// </summary>
internal sealed class TablesBenchmark : Benchmark
{
    public override string Name => "papers";

    public override string Summary =>
        "The five papers' tables, through the search. Takes a folder for results, then words to pick cells by.";

    public override async Task Run(string[] arguments)
    {
        var results = new ResultFolder(arguments.FirstOrDefault() ?? "artifacts/papers");
        var cells = Cells.All.Where(cell => arguments.Skip(1).All(word => cell.Key.Split(' ').Contains(word))).ToList();
        await using var client = results.Connect();

        foreach (var table in cells.GroupBy(cell => cell.Protocol))
        {
            await Prepare(client, table.Key);
        }

        // A search for each core, since most cells have too few trials to fill the slots.
        await Parallel.ForEachAsync(cells, async (cell, _) => await Console.Error.WriteLineAsync(Row(cell, await Result(cell))));

        foreach (var table in cells.GroupBy(cell => cell.Protocol))
        {
            Console.WriteLine($"\n### {table.Key.Name}, test {table.Key.Shown}\n");
            Console.WriteLine(
                Markdown.Header("Horizon", "Model", "Ours", "Published", "Ratio", "Chosen on validation", "Trials", "Seeds", "Seconds"));
            foreach (var cell in table.OrderBy(cell => cell.Horizon))
            {
                Console.WriteLine(Row(cell, await Result(cell)));
            }
        }

        // A cell whose grid or budget has changed is run again.
        Task<SearchStatus> Result(Cell cell) => results.Keep(
            $"{cell.Key} {cell.Seconds}s {cell.Set}".TrimEnd(),
            () => client.SearchAsync(cell.Protocol.Name, cell.Settings with { Resume = true, Slots = 1 }));
    }

    /// <summary>Stores a protocol's data and plans all its cells, so that a mistake shows now and not hours in.</summary>
    private static async Task Prepare(IAlmanacClient client, PaperProtocol protocol)
    {
        var source = protocol.Source();
        var options = protocol.Options(source);
        await client.UploadAsync(source, options, CancellationToken.None);
        var table = TableReader.Read(source, options.Read).Table;
        foreach (var alike in Cells.All.Where(cell => cell.Protocol == protocol)
            .GroupBy(cell => cell.Settings.ToProtocol(options.Read.Fill)))
        {
            var shape = new Problem(table, alike.Key).Shape;
            alike.ToList().ForEach(cell => Planning.Plan(cell.Settings, shape, onGpus: false, []));
        }
    }

    private static string Row(Cell cell, SearchStatus search)
    {
        // A baseline stands in for a model that could not be scored in time.
        var (best, metric) = (search.Best?.Model == cell.Model ? search.Best : null, cell.Protocol.Shown);
        var spread = best?.Deviation?.Test[metric] is > 0 and var deviation ? $" ± {deviation:G2}" : "";
        return Markdown.Row(
            $"{cell.Horizon}", cell.Title, $"{best?.Test[metric]:G4}{spread}", $"{cell.Published}",
            $"{best?.Test[metric] / cell.Published:F2}", $"{best?.Label ?? search.Reason ?? "Out of time"}",
            $"{search.Trials.Done} of {search.Trials.Planned}", $"{best?.Deviation?.Seeds ?? 1}", $"{search.Seconds:F0}");
    }
}
