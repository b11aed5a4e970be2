using System.Diagnostics;
using Almanac.Models;
using Almanac.Models.Training;

namespace Almanac.Benchmarks.Training;

/// <summary>Runs trials in this process just as a trainer does, and prints the process's resident memory.</summary>
internal sealed class MemoryBenchmark : Benchmark
{
    public override string Name => "memory";

    public override string Summary => "A trainer's memory over 200 trials, or with 'wide' on 17,544 rows of 862 series";

    public override Task Run(string[] arguments)
    {
        Model[] models = [Catalogue.Find("lstnet-skip"), Catalogue.Find("lstnet-attn")];
        if (arguments is ["wide"])
        {
            var work = new Workload(models[0], rows: 17_544, series: 862, units: 100, epochs: 1);
            for (var trial = 1; trial <= 3; trial++)
            {
                var (clock, watch) = (new EpochClock(), Stopwatch.StartNew());
                TrialRunner.Run(work.Spec(), work.Problem, clock);
                Print(trial, $"; {watch.Elapsed.TotalSeconds:F1} s, {clock.Seconds[0]:F1} s of them the epoch");
            }

            return Task.CompletedTask;
        }

        var (workloads, random) = (Array.ConvertAll(models, model => new Workload(model, 1500, 8, 50, epochs: 2)), new Random(1));
        for (var trial = 1; trial <= 200; trial++)
        {
            var work = workloads[trial % 2];
            TrialRunner.Run(work.Spec(("hidden", random.Next(16, 101)), ("window", random.Next(48, 169))), work.Problem, new EpochClock());
            if (trial % 25 == 0)
            {
                Print(trial, "");
            }
        }

        return Task.CompletedTask;
    }

    private static void Print(int trials, string more)
    {
        using var process = Process.GetCurrentProcess();
        var (now, most) = (process.WorkingSet64 / 1e6, process.PeakWorkingSet64 / 1e6);
        Console.WriteLine($"After {trials,3} trials: {now:F0} MB, at most {most:F0} MB{more}");
    }
}
