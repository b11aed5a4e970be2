using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Almanac.Benchmarks.Training;

/// <summary>Both sides train every point for the same epochs, keep its best one, and score that on the test rows.</summary>
internal sealed class GridBenchmark : Benchmark
{
    private const int Workers = 2, Epochs = 4;

    private static readonly Dictionary<string, double[]> Grid = new()
    {
        ["hidden"] = [32, 50, 100],
        ["dropout"] = [0.1, 0.2],
        ["learning-rate"] = [0.001, 0.003],
    };

    public override string Name => "grid";

    public override string Summary => "Twelve LSTNet trials on exchange rates, as whole processes, against Optuna. PUBLISHED-ALMANAC";

    public override async Task Run(string[] arguments)
    {
        if (arguments is not [var almanac])
        {
            throw new ArgumentException("Give the path of a published almanac.");
        }

        var rows = PublicData.File("exchange-rate.txt.gz");
        var settings = new Dictionary<string, double>(Workload.PaperSettings) { ["epochs"] = Epochs, ["patience"] = Epochs };
        var ours = await Search(almanac, rows, settings);

        var peerSettings = PyTorch.Settings("lstnet-skip", settings);
        (peerSettings["grid"], peerSettings["workers"]) = (JsonSerializer.SerializeToNode(Grid), Workers);
        var (peer, seconds) = await PyTorch.Run("grid", rows, peerSettings);
        Print("Almanac", ours.Seconds, ours.Trials, ours.Validation);
        Print("PyTorch with Optuna", seconds, (int)peer["trials"]!, (double)peer["validation"]!);
        Console.WriteLine($"Ratio               {seconds / ours.Seconds,6:F1}");
    }

    private static void Print(string who, double seconds, int trials, double validation) =>
        Console.WriteLine($"{who,-19} {seconds,6:F1} s, {trials} trials, best validation RSE {validation:F5}");

    private static async Task<(double Seconds, int Trials, double Validation)> Search(
        string almanac, string rows, Dictionary<string, double> settings)
    {
        var sets = settings.Where(setting => !Grid.ContainsKey(setting.Key)).Select(setting => $"{setting.Key}={setting.Value}")
            .Concat(Grid.Select(axis => $"{axis.Key}={string.Join(',', axis.Value)}")).Append("decay=none");
        var home = Directory.CreateTempSubdirectory();
        try
        {
            var (output, seconds) = await Peer.Run(new ProcessStartInfo(almanac,
            [
                "forecast", rows, "--home", home.FullName, "--json", "--horizon", $"{Workload.Horizon}", "--slots", $"{Workers}",
                .. "--last-step-only --split 0.6,0.8 --stride 1 --metric rse --models lstnet-skip".Split(' '),
                .. sets.SelectMany(set => new[] { "--set", set }),
            ]));
            var result = JsonNode.Parse(output)!;
            var done = result["leaderboard"]!.AsArray().Count(row => (int?)row!["epochs"] == Epochs);
            return (seconds, done, (double)result["best"]!["validation"]!["rse"]!);
        }
        finally
        {
            home.Delete(recursive: true);
        }
    }
}
