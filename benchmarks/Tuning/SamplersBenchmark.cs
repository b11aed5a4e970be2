using System.Globalization;
using Almanac.Tuning;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Almanac.Benchmarks.Tuning;

/// <summary>How far above each function's minimum the best of 100 trials lies, over 20 seeds.</summary>
internal sealed class SamplersBenchmark : Benchmark
{
    private const int Seeds = 20, Trials = 100, TimedCalls = 500;

    public override string Name => "samplers";

    public override string Summary => "TPE and random on test functions, beside Optuna's TPE. Takes a folder to keep Optuna's results in.";

    public override async Task Run(string[] arguments)
    {
        var results = new ResultFolder(arguments.FirstOrDefault() ?? "artifacts/samplers");
        Console.WriteLine(Markdown.Header("Function", "Random", "Optuna's TPE", "Our TPE", "Pairs won", "p"));
        foreach (var function in TestFunction.All)
        {
            double[] Best(Func<int, Sampler> sampler) =>
                [.. Enumerable.Range(1, Seeds).Select(seed => function.Minimise(sampler(seed), Trials))];

            string Gap(double[] best) => $"{Short(best.Median() - function.Least)} ({Short(best.Mean() - function.Least)})";

            var (random, ours) = (Best(seed => new RandomSampler(seed)), Best(seed => new TpeSampler(seed)));
            var theirs = await results.Keep($"optuna {function.Name}", () => OptunaTpe.Minimise(function, Seeds, Trials));
            var (won, p) = MannWhitney(ours, theirs);
            Console.WriteLine(Markdown.Row(
                function.Name, Gap(random), Gap(theirs), Gap(ours), $"{100 * won:F0}%", p < 0.001 ? "< 0.001" : Short(p)));
        }

        Console.WriteLine($"\nThe median (and mean) distance from the minimum after {Trials} trials, over {Seeds} seeds.");
        Console.WriteLine($"TPE chooses a point in {MillisecondsAfter(10_000):F1} ms of CPU after 10,000 trials.");
    }

    /// <summary>Two digits, and no exponent.</summary>
    private static string Short(double value) => $"{double.Parse($"{value:G2}", CultureInfo.InvariantCulture):#,0.########}";

    /// <summary>The share of all pairs of runs in which ours ends lower, and its two-sided p-value by the normal approximation.</summary>
    private static (double Won, double P) MannWhitney(double[] ours, double[] theirs)
    {
        var won = ours.SelectMany(_ => theirs, (our, their) => (1 + Math.Sign(their - our)) / 2.0).Average();
        var deviation = Math.Sqrt((ours.Length + theirs.Length + 1) / (12.0 * ours.Length * theirs.Length));
        return (won, 2 * Normal.CDF(0.5, deviation, Math.Min(won, 1 - won)));
    }

    private static double MillisecondsAfter(int trials)
    {
        var function = TestFunction.All.MaxBy(function => function.Space.Dimensions.Count)!;
        var (cube, draws) = (new UnitCube(function.Space), new Draws(seed: 1, stream: 0));
        var history = Enumerable.Range(0, trials).Select(_ => cube.Draw(draws))
            .Select(point => new Observation(function.Name, point, function.Value(point))).ToList();
        var began = Environment.CpuUsage.TotalTime;
        foreach (var seed in Enumerable.Range(1, TimedCalls))
        {
            new TpeSampler(seed).Next([new(function.Name, function.Space)], history, (_, _) => true);
        }

        return (Environment.CpuUsage.TotalTime - began).TotalMilliseconds / TimedCalls;
    }
}
