namespace Almanac.Benchmarks.Tuning;

/// <summary>One grid of 27 networks on one slot, trained in full and under ASHA.</summary>
internal sealed class AshaBenchmark : Benchmark
{
    private const int Seeds = 3, Epochs = 27;

    private static readonly SearchSettings Grid = new()
    {
        Horizon = 24,
        Stride = 23,
        Models = ["lstnet-skip"],
        Slots = 1,
        Set = new Dictionary<string, IReadOnlyList<ParameterValue>>
        {
            ["hidden"] = [16, 32, 64],
            ["learning-rate"] = [0.001, 0.003, 0.01],
            ["dropout"] = [0, 0.1, 0.3],
            ["window"] = [72],
            ["batch"] = [64],
            ["epoch-batches"] = [40],
            ["epochs"] = [Epochs],
            ["patience"] = [Epochs],
        },
    };

    public override string Name => "asha";

    public override string Summary => "A 27-point LSTNet grid with and without ASHA: best score and time. Takes a folder for results.";

    public override async Task Run(string[] arguments)
    {
        var results = new ResultFolder(arguments.FirstOrDefault() ?? "artifacts/asha");
        await using var client = results.Connect();
        Console.WriteLine(
            Markdown.Header("Seed", "Best validation, full", "With ASHA", "Ratio", "Seconds, full", "With ASHA", "Ratio"));
        var ratios = new List<(double? Score, double Seconds)>();
        foreach (var seed in Enumerable.Range(1, Seeds))
        {
            var full = await Search($"full-{seed}", Grid with { Seed = seed });
            var pruned = await Search($"asha-{seed}", Grid with { Seed = seed, Pruner = PrunerChoice.Asha });
            var (score, seconds) = (Best(pruned) / Best(full), pruned.Seconds / full.Seconds);
            ratios.Add((score, seconds));
            Console.WriteLine(Markdown.Row(
                $"{seed}", $"{Best(full):G4}", $"{Best(pruned):G4}", $"{score:F3}", $"{full.Seconds:F0}", $"{pruned.Seconds:F0}",
                $"{seconds:F2}"));
        }

        Console.WriteLine($"\nMean ratios: score {ratios.Average(one => one.Score):F3}, time {ratios.Average(one => one.Seconds):F2}");

        // A dataset for each search, so that none gains from another's trials.
        Task<SearchStatus> Search(string name, SearchSettings settings) => results.Keep(name, async () =>
        {
            await client.UploadAsync(DataSource.FromFile(PublicData.File("electricity-6-of-321.csv")), new() { Name = name });
            return await client.SearchAsync(name, settings with { Resume = true });
        });
    }

    private static double? Best(SearchStatus search) =>
        (search.Best ?? throw new InvalidOperationException(search.Reason)).Validation[search.Setup.Metric];
}
