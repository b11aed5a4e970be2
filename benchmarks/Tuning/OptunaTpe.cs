using System.Diagnostics;
using System.Text.Json;
using Almanac.Tuning;

namespace Almanac.Benchmarks.Tuning;

/// <summary>Optuna chooses the points and this process scores them, so that both samplers meet the very same function.</summary>
internal static class OptunaTpe
{
    /// <summary>The best value under each seed.</summary>
    public static async Task<double[]> Minimise(TestFunction function, int seeds, int trials)
    {
        var start = Peer.Python("Tuning/optuna_tpe.py", JsonSerializer.Serialize(function.Space.Dimensions), $"{seeds}", $"{trials}");
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        var values = new List<double>();
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            values.Add(function.Value(new Configuration(JsonSerializer.Deserialize<Dictionary<string, ParameterValue>>(line)!)));
            await process.StandardInput.WriteLineAsync($"{values[^1]}");
        }

        return values.Count == seeds * trials
            ? [.. values.Chunk(trials).Select(run => run.Min())]
            : throw new InvalidOperationException($"Optuna stopped after {values.Count} of {seeds * trials} trials.");
    }
}
