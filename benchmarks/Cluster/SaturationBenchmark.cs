using System.Diagnostics;
using Almanac.Client;
using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Silo.Home;
using Almanac.Silo.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace Almanac.Benchmarks.Cluster;

/// <summary>The real grains and database, with slots that make a real slot's calls but sleep instead of training.</summary>
internal sealed class SaturationBenchmark : Benchmark
{
    private const int Slots = 256, WeightBytes = 200_000;

    public override string Name => "saturation";

    public override string Summary =>
        "How busy 256 simulated slots stay, and the most trials a second. Takes a PostgreSQL connection string.";

    public override async Task Run(string[] arguments)
    {
        using var bench = new Workbench(rows: 500);
        var options = new AlmanacOptions { Roles = Roles.Serving };
        var home = new HomeFolder(bench.PathOf("home"));
        await using var hostLock = home.TryLock();
        await using IClusterStore store = arguments is [var connectionString]
            ? await PostgresStore.Open(connectionString, options, Console.Error.WriteLine, CancellationToken.None)
            : await HomeStore.Open(home, options);
        await using var silo = await OwnedCluster.Start(builder => builder.AddAlmanacSilo(options, store), CancellationToken.None);

        var paced = await Search(silo, bench, trialTime: TimeSpan.FromSeconds(5), duration: TimeSpan.FromSeconds(30));
        Console.WriteLine($"{store.Database.Dialect}, {Slots} slots, 5 s trials for 30 s: {paced.Busy:P1} busy from a cold start, " +
            $"and {paced.BusyOnceFilled:P1} from each slot's first trial on");
        var flatOut = await Search(silo, bench, trialTime: TimeSpan.Zero, duration: TimeSpan.FromSeconds(10));
        Console.WriteLine($"Instant trials: {flatOut.Rate:F0} a second, which is {5 * flatOut.Rate:N0} slots of 5 s trials for one search");
    }

    private static async Task<(double Busy, double BusyOnceFilled, double Rate)> Search(
        OwnedCluster silo, Workbench bench, TimeSpan trialTime, TimeSpan duration)
    {
        var client = new OrleansAlmanacClient(new BorrowedLink(silo.Grains));
        IReadOnlyList<ParameterValue> hundred = [.. Enumerable.Range(1, 100).Select(value => (ParameterValue)value)];
        var settings = new SearchSettings
        {
            Horizon = 1,
            Models = ["lstnet-skip"],
            Set = new Dictionary<string, IReadOnlyList<ParameterValue>> { ["hidden"] = hundred, ["epochs"] = hundred, ["batch"] = hundred },
        };
        var started = await client.StartSearchAsync(DataSource.FromFile(bench.Data), new(), settings, CancellationToken.None);

        var clock = Stopwatch.StartNew();
        var slots =
            await Task.WhenAll(Enumerable.Range(0, Slots).Select(index => Task.Run(() => Slot(silo, index, trialTime, clock, duration))));
        var elapsed = clock.Elapsed;
        var done = (await client.CancelSearchAsync(started.Search.Id, CancellationToken.None)).Trials.Done;
        return (
            slots.Average(slot => slot.Busy / duration),
            slots.Average(slot => slot.Busy / (duration - slot.First)),
            done / elapsed.TotalSeconds);
    }

    /// <returns>The time spent "training" within the duration, and when it first had a trial.</returns>
    private static async Task<(TimeSpan Busy, TimeSpan First)> Slot(
        OwnedCluster silo, int index, TimeSpan trialTime, Stopwatch clock, TimeSpan duration)
    {
        var address =
            new SlotAddress(silo.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.ToParsableString(), index, SlotAddress.Cpu);
        var (random, busy, first) = (new Random(index), TimeSpan.Zero, default(TimeSpan?));
        while (clock.Elapsed < duration)
        {
            if (await silo.Grains.Scheduler.Take(address) is not { } lease)
            {
                continue;
            }

            first ??= clock.Elapsed;
            busy += TimeSpan.FromTicks(Math.Clamp((duration - clock.Elapsed).Ticks, 0, trialTime.Ticks));
            var (trial, progress, loss) = (lease.Trial, new TrialProgress([new(1, 1, 1)], trialTime.TotalSeconds), random.NextDouble());
            var training = Task.Delay(trialTime);
            while (await Task.WhenAny(training, Task.Delay(new SchedulingOptions().Tick)) != training)
            {
                await silo.Grains.Trial(trial.Search, trial.Number).Renew(trial.Attempt, progress);
            }

            var scores = new Dictionary<string, double?> { ["mase"] = loss };
            await silo.Grains.Report(trial.Search, new TrialReport(trial.Number, trial.Attempt, Ending.Done, progress)
            {
                Scores = new TrialScores(scores, scores, loss, Epochs: 1),
                Weights = loss > lease.LossToBeat ? null : await silo.Services.GetRequiredService<IBlobStore>().Put(Weights(random)),
            });
        }

        return (busy, first ?? TimeSpan.Zero);
    }

    private static byte[] Weights(Random random)
    {
        var weights = new byte[WeightBytes];
        random.NextBytes(weights);
        return weights;
    }
}
