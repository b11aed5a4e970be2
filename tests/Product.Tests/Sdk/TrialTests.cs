using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.Sdk;

/// <summary>What becomes of trials, which is the same over any transport.</summary>
[Collection(nameof(TrainingSilos))]
public class TrialTests(TrainingSilos silos)
{
    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task A_trial_scores_the_same_alone_or_in_a_larger_search_and_otherwise_under_another_seed()
    {
        var name = await silos.Upload(Csv.Waves());
        var alone = Settings.Grid("lstnet-skip", "hidden=6", "window=24", "epochs=2");

        var first = await silos.Search(name, alone);
        var larger = await silos.Search(name, Settings.Grid("naive,lstnet-skip", "hidden=4,6", "window=24", "epochs=2"));
        var reseeded = await silos.Search(name, alone with { Seed = 1 });

        Assert.Equal(first.Best.Validation, (await Board(name, larger.Id)).Rows.Single(row => row.Label == first.Best.Label).Validation);
        Assert.NotEqual(first.Best.Validation["mase"], reseeded.Best.Validation["mase"]);
    }

    [Fact]
    public async Task A_trial_that_the_budget_cuts_short_is_done_and_later_ones_do_not_start()
    {
        var name = await silos.Upload(Csv.Waves());

        var search = await silos.Search(name, Settings.Endless("4,5,6,7") with { Budget = TimeSpan.FromSeconds(2) });

        Assert.Equal((SearchState.Done, new TrialCounts(4, 2, 0, 2, 0, 0)), (search.State, search.Trials));
        Assert.NotNull(search.Best.Test["mase"]);
    }

    [Fact]
    public async Task A_trial_that_diverges_or_does_not_fit_fails_alone_with_its_reason()
    {
        var name = await silos.Upload(Csv.Waves());
        var settings = Settings.Grid(
            "average,lstnet-skip",
            "average.window=2,5000",
            "window=24",
            "hidden=4",
            "epochs=5",
            "optimizer=sgd",
            "loss=l2",
            "clip=0",
            "learning-rate=0.001,1000");

        var search = await silos.Search(name, settings);

        var failures = (await Board(name)).Rows.Where(row => row.State == TrialState.Failed)
            .ToDictionary(row => row.Model, row => row.Reason);
        Assert.Equal((SearchState.Done, 2, 2), (search.State, search.Trials.Done, search.Trials.Failed));
        Assert.Contains("NaN", failures["lstnet-skip"], StringComparison.Ordinal);
        Assert.Contains("needs", failures["average"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_short_constant_series_forecasts_its_constant_and_long_windows_drop_out()
    {
        var name = await silos.Upload(Csv.Hourly("y", 12, _ => "1234567.891"));

        var search = await silos.Search(name, new SearchSettings { Horizon = 3 });

        Assert.Equal(("mae", "naive", 0), (search.Setup.Metric, search.Best.Model, search.Trials.Failed));
        Assert.All(
            (await Client.PredictAsync(name, cancellationToken: Wait.Token)).Points, point => Assert.Equal(1234567.891, point.Value));
    }

    [Fact]
    public async Task A_trial_whose_process_dies_or_hangs_three_times_fails_for_good()
    {
        var name = await silos.Upload(Csv.Waves());
        var id = (await Client.StartSearchAsync(name, Settings.Endless(), Wait.Token)).Search.Id;

        var killed = new HashSet<int?> { null };
        for (var attempt = 1; attempt <= 3; attempt++)
        {
            await Wait.Until(() => Client.GetSearchAsync(id, Wait.Token), search => search.Running.Any(trial => trial.Attempts == attempt));
            var trainer = await Wait.Until(
                async () => (await Client.GetStatusAsync(Wait.Token)).Silos.SelectMany(silo => silo.Slots)
                    .FirstOrDefault(slot => slot.Search == id && !killed.Contains(slot.ProcessId))?.ProcessId,
                killed.Add);
            AlmanacProcess.Send(trainer.Value, attempt < 3 ? Signal.Kill : Signal.Stop);
        }

        var last = await Client.WatchSearchAsync(id, Wait.Token).LastAsync(Wait.Token);
        Assert.Equal(SearchState.Failed, last.State);
        Assert.Contains("died 3 times. It did nothing", last.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Only_the_winners_weights_outlast_a_search()
    {
        var name = await silos.Upload(Csv.Waves());
        var search = await silos.Search(name, Settings.Grid("lstnet-skip", "hidden=4,5,6", "window=24", "epochs=12"));

        await new BlobStore(silos.Database, TimeProvider.System).Collect(DateTimeOffset.MaxValue);

        var kept = await silos.Database.Read(connection => connection.QueryAsync<int>(
            "select number from trials where search = @search and (weights is not null or checkpoint is not null)",
            new { search = Almanac.Grains.Searches.SearchId.Parse(search.Id) }));
        Assert.Equal([search.Best.Number], kept);
        Assert.Equal(6, (await Client.PredictAsync(name, cancellationToken: Wait.Token)).Points.Count);
    }

    private Task<Leaderboard> Board(string name, string search = null) =>
        Client.GetLeaderboardAsync(name, new() { Search = search }, Wait.Token);
}
