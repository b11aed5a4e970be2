using System.Diagnostics;
using Almanac.Models;
using Almanac.Models.Kernels;
using Almanac.Models.Training;

namespace Almanac.Benchmarks.Training;

internal sealed class TrainingBenchmark : Benchmark
{
    private static readonly Dictionary<string, Func<Workload>> Workloads = new()
    {
        ["narrow"] = () => new(Catalogue.Find("lstnet-skip"), rows: 7588, series: 8, units: 50, epochs: 3),
        ["wide"] = () => new(Catalogue.Find("lstnet-skip"), rows: 26_304, series: 321, units: 100, epochs: 1),
        ["lstm"] = () => new(Catalogue.Find("lstm"), rows: 7588, series: 8, units: 100, epochs: 3),
    };

    public override string Name => "training";

    public override string Summary => "An epoch and one forecast: kernels, plain path and PyTorch. [narrow] [wide] [lstm] [--alone]";

    public override async Task Run(string[] arguments)
    {
        var (peak, alone) = (PeakRate.Measure(), arguments.Contains("--alone"));
        Console.WriteLine($"One thread, {(int)KernelChoice.Widest}-bit vectors, a measured peak of {peak / 1e9:F0} GFLOPS.");
        Console.WriteLine($"{"Milliseconds",-46} {"Almanac",10} {"Kernels off",12} {"PyTorch",10} {"Ratio",6} {"Of peak",8}");
        var chosen = arguments.Where(argument => argument != "--alone").ToArray();
        foreach (var work in (chosen.Length > 0 ? chosen : [.. Workloads.Keys]).Select(name => Workloads[name]()))
        {
            var ours = Measure(work, KernelChoice.Widest);
            var (plain, peer) = alone ? (Times.None, Times.None) : (Measure(work, VectorWidth.None), await MeasurePeer(work));
            Print("epoch", work.EpochOperations, times => times.Epoch);
            Print("forecast", work.ForecastOperations, times => times.Forecast);

            void Print(string what, double operations, Func<Times, double> of) => Console.WriteLine(
                $"{$"{work.Title}: {what}",-46} {1e3 * of(ours),10:F3} {1e3 * of(plain),12:F3} {1e3 * of(peer),10:F3} " +
                $"{Math.Min(of(plain), of(peer)) / of(ours),6:F1} {operations / of(ours) / peak,8:P0}");
        }
    }

    private static Times Measure(Workload work, VectorWidth width)
    {
        using var forced = KernelChoice.Force(width);
        var clock = new EpochClock();
        var trial = new Trial(work.Spec(), work.Problem, clock);

        // As for the peer, what happens once in a process is not timed.
        work.Model.Fit(new Trial(work.Spec(("epochs", 1), ("epoch-batches", 2)), work.Problem, new EpochClock()))!.Forecaster.Dispose();
        using var forecaster = work.Model.Fit(trial)!.Forecaster;

        var (forecast, seconds) = (new double[work.Problem.Targets.Length], new List<double>());
        for (var all = Stopwatch.StartNew(); all.Elapsed.TotalSeconds < 2;)
        {
            var began = Stopwatch.GetTimestamp();
            forecaster.Forecast(trial.Source, [work.Problem.TestOrigins[^1]], forecast);
            seconds.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
        }

        return new Times(Median(clock.Seconds), Median(seconds));
    }

    private static async Task<Times> MeasurePeer(Workload work)
    {
        var rows = Path.GetTempFileName();
        try
        {
            work.WriteRows(rows);
            return new Times(await Seconds("epoch"), await Seconds("forecast"));
        }
        finally
        {
            File.Delete(rows);
        }

        async Task<double> Seconds(string command) =>
            (double)(await PyTorch.Run(command, rows, PyTorch.Settings(work.Model.Name, work.Settings))).Result["seconds"]!;
    }

    private static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);

    private sealed record Times(double Epoch, double Forecast)
    {
        public static Times None { get; } = new(double.NaN, double.NaN);
    }
}
