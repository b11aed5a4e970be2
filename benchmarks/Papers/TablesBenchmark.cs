using Almanac.Client;
using Almanac.Grains.Searches;
using Almanac.Series;
using Almanac.Series.Evaluation;
using Almanac.Series.Reading;
using Almanac.Silo.Home;
using Almanac.Silo.Hosting;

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
        var data = Environment.GetEnvironmentVariable("ALMANAC_DATA")
            ?? throw new InvalidOperationException("Set ALMANAC_DATA to the folder of the public datasets.");
        var folder = Directory.CreateDirectory(arguments.FirstOrDefault() ?? "artifacts/papers").FullName;
        var cells = Cells.All.Where(cell => arguments.Skip(1).All(word => cell.Key.Split(' ').Contains(word))).ToList();
        await using var client = new OrleansAlmanacClient(new HomeLink(new HomeFolder(Path.Combine(folder, "home")), new AlmanacOptions()));

        foreach (var table in cells.GroupBy(cell => cell.Protocol))
        {
            await Prepare(client, table.Key, data);
        }

        // A search for each core, since most cells have too few trials to fill the slots.
        await Parallel.ForEachAsync(cells.Where(cell => !File.Exists(FileOf(cell))), async (cell, cancellationToken) =>
        {
            var result = await Search(client, cell, cancellationToken);
            await File.WriteAllTextAsync(FileOf(cell), AlmanacJson.Write(result), cancellationToken);
            await Console.Error.WriteLineAsync(Row(cell, result));
        });

        foreach (var table in cells.GroupBy(cell => cell.Protocol))
        {
            Console.WriteLine($"\n### {table.Key.Name}, test {table.Key.Shown}\n");
            Console.WriteLine("| Horizon | Model | Ours | Published | Ratio | Chosen on validation | Trials | Seeds | Seconds |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
            foreach (var cell in table.OrderBy(cell => cell.Horizon))
            {
                Console.WriteLine(Row(cell, AlmanacJson.Read<SearchStatus>(await File.ReadAllTextAsync(FileOf(cell)))));
            }
        }

        // A cell whose grid or budget has changed is run again.
        string FileOf(Cell cell) => Path.Combine(folder, $"{cell.Key} {Grains.ContentHash.OfJson(cell.Settings)[..8]}.json");
    }

    /// <summary>Stores a protocol's data and plans all its cells, so that a mistake shows now and not hours in.</summary>
    private static async Task Prepare(OrleansAlmanacClient client, PaperProtocol protocol, string data)
    {
        var source = protocol.Source(data);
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

    private static async Task<SearchStatus> Search(OrleansAlmanacClient client, Cell cell, CancellationToken cancellationToken)
    {
        var started = await client.StartSearchAsync(
            cell.Protocol.Name, cell.Settings with { Resume = true, PauseWhenUnwatched = true, Slots = 1 }, cancellationToken);
        return await client.WatchSearchAsync(started.Search.Id, cancellationToken).LastAsync(cancellationToken);
    }

    private static string Row(Cell cell, SearchStatus search)
    {
        var (best, metric) = (search.Best, cell.Protocol.Shown);
        var spread = best?.Deviation?.Test[metric] is > 0 and var deviation ? $" ± {deviation:G2}" : "";
        string[] columns =
        [
            $"{cell.Horizon}", cell.Title, $"{best?.Test[metric]:G4}{spread}", $"{cell.Published}",
            $"{best?.Test[metric] / cell.Published:F2}", $"{best?.Label ?? search.Reason}",
                $"{search.Trials.Done} of {search.Trials.Planned}",
            $"{best?.Deviation?.Seeds ?? 1}", $"{search.Seconds:F0}",
        ];
        return $"| {string.Join(" | ", columns)} |";
    }
}
