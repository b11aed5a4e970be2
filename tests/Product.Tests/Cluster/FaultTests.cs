using System.Diagnostics;
using Almanac.Grains;
using Almanac.Grains.Trials;
using Almanac.Series;
using Almanac.Silo.Storage;

namespace Almanac.Product.Tests.Cluster;

/// <summary>
/// Three silo processes on PostgreSQL run 60 trials, and something breaks midway. ALMANAC_FAULTS=all runs every fault;
/// recovery times are printed, not asserted.
/// </summary>
public sealed class FaultTests(Postgres postgres) : IClassFixture<Postgres>
{
    private const string Common = "--Almanac:CheckpointEvery 00:00:00.2", Trainer = $"{Common} --Almanac:Roles training";

    private static readonly SearchSettings Sixty = Settings.Grid(
        "lstnet-skip", "window=16", "epochs=20", "patience=20", "hidden=3,4,5,6,7,8,9,10,11,12", "learning-rate=0.001,0.002,0.003",
            "loss=l1,l2");

    private static Task<List<string>> undisturbed;

    public enum Fault
    {
        None,
        TrainerKilled,
        TrainingSiloKilled,
        CoordinatorsSiloKilled,
        AllSilosKilled,
        CoordinatorsSiloFrozen,
        DatabaseRestarted,
        SiloAdded,
        TrainingSiloTerminated,
    }

    public static TheoryData<Fault> Faults => Environment.GetEnvironmentVariable("ALMANAC_FAULTS") == "all"
        ? [.. Enum.GetValues<Fault>().Skip(1)]
        : [Fault.CoordinatorsSiloKilled, Fault.DatabaseRestarted];

    [Theory]
    [MemberData(nameof(Faults))]
    public async Task Every_trial_counts_once_and_scores_as_if_undisturbed(Fault fault) =>
        Assert.Equal(await (undisturbed ??= Scores(Fault.None)), await Scores(fault));

    private static async Task<List<TrialRecord>> Trials(string database) =>
        [.. (await Postgres.Query<string>(database, "select body from trials")).Select(Records.Parse<TrialRecord>)];

    private async Task<List<string>> Scores(Fault fault)
    {
        var database = await postgres.NewDatabase();
        using var cluster = new RealCluster(database);
        await Task.WhenAll(cluster.Launch(Common).Ready(), cluster.Launch(Trainer).Ready(), cluster.Launch(Trainer).Ready());
        await using var client = AlmanacClient.ForGateway(cluster.Gateways);
        await Wait.Until(() => client.GetStatusAsync(Wait.Token), status => status.Silos.Count == 3);
        var search = (await client.StartSearchAsync(DataSource.FromText(Csv.Waves()), new(), Sixty, Wait.Token)).Search.Id;
        Assert.Same(cluster.Silos[0], await cluster.SiloOf(grains => grains.Coordinator("data")));

        var before = await Wait.Until(
            () => Trials(database), trials => trials.Count(t => t.HasEnded) >= 3 && trials.Count(t => t.State == TrialState.Running) == 3);
        var clock = Stopwatch.StartNew();
        var inflicting = Inflict(fault, cluster, client);
        await (fault == Fault.DatabaseRestarted ? inflicting : Task.CompletedTask);
        var caught = (await Trials(database)).Max(trial => trial.Number);
        await Wait.Until(
            () => Trials(database), trials => trials.Count(trial => trial.HasEnded && trial.Number <= caught + 1) == caught + 2);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{fault}: the trials under way, and the next, were done after {clock.Elapsed.TotalSeconds:F1} s");
        await inflicting;

        // The first client rides out the fault, unless all its gateways are gone for good.
        await using var later = AlmanacClient.ForGateway(cluster.Gateways);
        var survivor = fault == Fault.AllSilosKilled ? later : client;
        var last = await survivor.WatchSearchAsync(search, Wait.Token).LastAsync(Wait.Token).AsTask().WaitAsync(Wait.Limit, Wait.Token);
        var board = await survivor.GetLeaderboardAsync("data", cancellationToken: Wait.Token);
        var forecast = await survivor.PredictAsync("data", cancellationToken: Wait.Token);

        Assert.InRange(before.Count, 6, 40);
        Assert.Equal((SearchState.Done, new TrialCounts(60, 0, 0, 60, 0, 0)), (last.State, last.Trials));
        Assert.Equal(Enumerable.Range(0, 60), board.Rows.Select(row => row.Number).Order());
        Assert.InRange((await Trials(database)).Sum(trial => trial.Crashes), 0, fault == Fault.TrainerKilled ? 1 : 0);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{fault}: {board.Rows.Count(row => row.Attempts > 1)} trials needed another attempt");
        return [.. board.Rows.Select(row => AlmanacJson.Write(new { row.Label, row.Epochs, row.Validation, row.Test })), AlmanacJson.Write(
            forecast.Points)];
    }

    private async Task Inflict(Fault fault, RealCluster cluster, IAlmanacClient client)
    {
        var (serving, training) = (cluster.Silos[0], cluster.Silos[1]);
        switch (fault)
        {
            case Fault.TrainerKilled:
                var slots = (await client.GetStatusAsync(Wait.Token)).Silos.SelectMany(silo => silo.Slots);
                AlmanacProcess.Send(slots.First(slot => slot.Search is not null).ProcessId.Value, Signal.Kill);
                break;
            case Fault.TrainingSiloKilled or Fault.CoordinatorsSiloKilled:
                (fault == Fault.TrainingSiloKilled ? training : serving).Process.Send(Signal.Kill);
                break;
            case Fault.AllSilosKilled:
                cluster.Silos.ForEach(silo => silo.Process.Send(Signal.Kill));
                await Task.WhenAll(cluster.Add(Common), cluster.Add(Trainer), cluster.Add(Trainer));
                break;
            case Fault.CoordinatorsSiloFrozen:
                serving.Process.Send(Signal.Stop);
                await Wait.Until(() => cluster.StatusOf(serving), status => status == SiloStatus.Dead);
                serving.Process.Send(Signal.Continue);
                Assert.NotEqual(0, (await serving.Process.Exit()).Code);
                break;
            case Fault.DatabaseRestarted:
                await postgres.Stop();
                await training.Process.Says("The database is not available");
                await postgres.Start();
                break;
            case Fault.SiloAdded:
                var added = await cluster.Add(Trainer);
                await Wait.Until(
                    () => client.GetStatusAsync(Wait.Token),
                    status =>
                        status.Silos.Any(silo => silo.Address.Contains($":{added.SiloPort}@") && silo.Slots[0].Search is not null));
                break;
            case Fault.TrainingSiloTerminated:
                training.Process.Send(Signal.Terminate);
                (await training.Process.Exit()).Succeeded();
                break;
        }
    }
}
