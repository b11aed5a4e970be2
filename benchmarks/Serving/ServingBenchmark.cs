using System.Globalization;
using Almanac.Benchmarks.Training;
using Almanac.Models;

namespace Almanac.Benchmarks.Serving;

/// <summary>
/// LSTNet with its paper's settings, served over loopback. Uncached figures come from a server that keeps no answers, so that each
/// query checks the data's version, fetches the rows, runs the network, adds intervals, logs the forecast and writes its JSON.
/// </summary>
internal sealed class ServingBenchmark : Benchmark
{
    private const string Dataset = "load", Forecast = $"/v1/datasets/{Dataset}/forecast";

    private const int Many = 64, Few = 4;

    public override string Name => "serving";

    public override string Summary => "Forecasts over HTTP, cached and uncached, quiet and while both slots train. [wide] [SECONDS]";

    public override async Task Run(string[] arguments)
    {
        var (wide, given) = (arguments.Contains("wide"), arguments.FirstOrDefault(word => word != "wide"));
        var seconds = int.Parse(given ?? "10", CultureInfo.InvariantCulture);
        var work = new Workload(Catalogue.Find("lstnet-skip"), rows: 2000, series: wide ? 321 : 8, units: wide ? 100 : 50, epochs: 1);
        var rows = Path.GetTempFileName();
        try
        {
            work.WriteRows(rows);
            Console.WriteLine($"{work.Title}; {seconds} s a row, each after as long a warm-up.\n");
            Console.WriteLine(Markdown.Header("", "Connections", "Requests a second", "Median, ms", "p99, ms"));
            var (uncached, uncachedBusy, _) = await Measure(work, rows, seconds, cached: false);
            var (cached, cachedBusy, health) = await Measure(work, rows, seconds, cached: true);
            var (forward, _) = await PyTorch.Run("forecast", rows, PyTorch.Settings(work.Model.Name, work.Settings));
            var peer = 1e3 * (double)forward["seconds"]!;
            Console.WriteLine($"\nUncached median: {uncached.Median:F2} ms. PyTorch's bare forward pass: {peer:F2} ms.");
            Console.WriteLine($"Cached rate: {cached.PerSecond / health!.PerSecond:P0} of that of /healthz.");
            Console.WriteLine($"p99 with both slots training: {cachedBusy.P99:F1} ms cached, {uncachedBusy.P99:F1} ms uncached.");
        }
        finally
        {
            File.Delete(rows);
        }
    }

    private static async Task<(Wrk Quiet, Wrk Busy, Wrk? Health)> Measure(Workload work, string rows, int seconds, bool cached)
    {
        await using var server = new BenchServer(cached ? [] : ["--Almanac:AnswerMemory", "0"]);
        var (client, kind) = (server.Client, cached ? "Cached" : "Uncached");
        await client.UploadAsync(DataSource.FromFile(rows), new() { Name = Dataset });
        await client.SearchAsync(Dataset, Settings(work, ("epoch-batches", [2])));

        var health = cached ? await Load("/healthz", "/healthz", Many) : null;
        var quiet = await Load(kind, Forecast, cached ? Many : 1);

        var endless = Settings(work, ("epochs", [1e6]), ("patience", [1e6]), ("learning-rate", [0.001, 0.002]));
        var search = (await client.StartSearchAsync(Dataset, endless)).Search.Id;
        await client.WatchSearchAsync(search).FirstAsync(status => status.Running.Count(trial => trial.Epochs > 0) == 2);

        var busy = await Load($"{kind}, both slots training", Forecast, Few);
        return (await client.GetSearchAsync(search)).Trials.Running == 2
            ? (quiet, busy, health)
            : throw new InvalidOperationException("A slot stopped training.");

        async Task<Wrk> Load(string title, string path, int connections)
        {
            await Wrk.Run(server.Url + path, connections, seconds, server.Key);
            var load = await Wrk.Run(server.Url + path, connections, seconds, server.Key);
            Console.WriteLine(Markdown.Row(title, $"{connections}", $"{load.PerSecond:N0}", $"{load.Median:F2}", $"{load.P99:F2}"));
            return load;
        }
    }

    private static SearchSettings Settings(Workload work, params (string Name, double[] Values)[] changes) => new()
    {
        Horizon = Workload.Horizon,
        LastStepOnly = true,
        Models = [work.Model.Name],
        Set = changes.UnionBy(work.Settings.Select(pair => (Name: pair.Key, Values: new[] { pair.Value })), axis => axis.Name)
            .ToDictionary(axis => axis.Name, IReadOnlyList<ParameterValue> (axis) => [.. axis.Values]),
    };
}
