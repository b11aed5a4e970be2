using System.Diagnostics;
using System.Globalization;

namespace Almanac.Benchmarks.Cluster;

/// <summary>The real command on SQLite with one slot, and trials that score two rows: nearly all their time is ours.</summary>
internal sealed class OverheadBenchmark : Benchmark
{
    private const int Few = 1000, Many = 10_000, PeerTrials = 500;

    public override string Name => "overhead";

    public override string Summary => "Time and memory a trivial trial, at 1,000 and 10,000 trials, beside Optuna.";

    public override async Task Run(string[] arguments)
    {
        using var bench = new Workbench(Many + 100);
        var idle = await Search(bench, 1);
        var (few, many) = (await Search(bench, Few), await Search(bench, Many));
        var peer = await Peer.Run(Peer.Python("Cluster/optuna_overhead.py", bench.PathOf("optuna.db"), $"{PeerTrials}"));

        var (fewMs, manyMs) = (1000 * (few.Seconds - idle.Seconds) / Few, 1000 * (many.Seconds - idle.Seconds) / Many);
        var peerMs = 1000 * double.Parse(peer.Output, CultureInfo.InvariantCulture);
        Console.WriteLine($"Start-up and one trial, taken off the times below: {idle.Seconds:F2} s, {idle.Megabytes:F0} MB at the peak");
        Console.WriteLine($"{Few,6:N0} trials: {fewMs:F2} ms a trial, {few.Megabytes:F0} MB at the peak");
        Console.WriteLine($"{Many,6:N0} trials: {manyMs:F2} ms a trial, {many.Megabytes:F0} MB at the peak");
        Console.WriteLine($"Ratios: {manyMs / fewMs:F2} in time a trial, {many.Megabytes / few.Megabytes:F2} in the silo's whole memory");
        Console.WriteLine($"Optuna: {peerMs:F2} ms a trial, {peerMs / fewMs:F1} times ours at {Few:N0}");
    }

    private static async Task<(double Seconds, double Megabytes)> Search(Workbench bench, int trials)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(bench.Forecast(
            $"--horizon 1 --split {Many + 98},{Many + 99} --slots 1 --models seasonal-naive --set period={Workbench.Range(trials)}"))!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        var (exit, peak) = (process.WaitForExitAsync(), 0L);
        while (await Task.WhenAny(exit, Task.Delay(20)) != exit)
        {
            peak = Math.Max(peak, PeakMemory(process));
        }

        return process.ExitCode == 0 && (await errors).Contains($"Ran {trials:N0} trial", StringComparison.Ordinal)
            ? (clock.Elapsed.TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException(await errors + await output);
    }

    private static long PeakMemory(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
