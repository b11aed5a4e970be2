namespace Almanac.Product.Tests.Sdk;

[Collection(nameof(TrainingSilos))]
public class SearchTests(TrainingSilos silos)
{
    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task The_grid_is_ranked_by_validation_score_with_gains_over_the_best_baseline()
    {
        var name = await silos.Upload(Csv.Waves());

        var search = await silos.Search(name, Settings.Grid("naive,seasonal-naive,ar", "window=2,24", "ar.window=4,24,48"));

        var board = await Board(name);
        Assert.Equal(new TrialCounts(5, 0, 0, 5, 0, 0), search.Trials);
        Assert.Equal(["window=24", "window=4", "window=48"], board.Rows.Where(row => row.Model == "ar").Select(row => row.Label).Order());
        Assert.Equal(board.Rows.OrderBy(row => row.Validation["mase"]), board.Rows);
        Assert.Equal(("ar", "seasonal-naive"), (board.Rows[0].Model, board.Baseline.Model));
        Assert.Equal(1 - board.Rows[0].Test["mase"].Value / board.Baseline.Test["mase"].Value, board.Rows[0].Gain.Test.Value, 12);
        Assert.Equal(board.Rows[0].Number, (await Client.PredictAsync(name, cancellationToken: Wait.Token)).Model.Number);
    }

    [Fact]
    public async Task The_champion_is_kept_until_beaten_and_each_horizon_has_its_own()
    {
        var name = await silos.Upload(Csv.Waves());

        await silos.Search(name, Settings.Grid("naive"));
        await silos.Search(name, Settings.Grid("seasonal-naive", "period=24"));
        await silos.Search(name, Settings.Grid("average", "window=12"));
        Assert.Equal(["seasonal-naive", "naive", "average"], (await Board(name)).Rows.Select(row => row.Model));
        await silos.Search(name, Settings.Grid("naive") with { Horizon = 5 });

        Assert.Equal(("naive", 10), await Answer(null));
        Assert.Equal(("seasonal-naive", 6), await Answer(3));
        Assert.Equal(("seasonal-naive", 4), await Answer(2));
        await Assert.ThrowsAsync<NotFoundException>(() => Answer(6));

        async Task<(string, int)> Answer(int? horizon) =>
            await Client.PredictAsync(name, new() { Horizon = horizon }, cancellationToken: Wait.Token) is var forecast
                ? (forecast.Model.Model, forecast.Points.Count)
                : default;
    }

    [Fact]
    public async Task Cancelling_frees_the_slots_and_keeps_what_was_done_but_displaces_no_champion()
    {
        var name = await silos.Upload(Csv.Waves());
        await silos.Search(name, Settings.Grid("ar", "window=24") with { Metric = "rmse" });
        var id = (await Client.StartSearchAsync(name, Settings.Endless("4,5,6") with { Models = ["naive", "lstnet-skip"] }, Wait.Token))
            .Search.Id;
        await Wait.Until(() => Client.GetSearchAsync(id, Wait.Token), search => search.Trials is { Done: 1, Running: 2 });

        var cancelled = await Client.CancelSearchAsync(id, Wait.Token);

        Assert.Equal((SearchState.Cancelled, new TrialCounts(4, 1, 0, 1, 0, 2)), (cancelled.State, cancelled.Trials));
        await Wait.Until(
            () => Client.GetStatusAsync(Wait.Token), cluster => cluster.Silos.SelectMany(s => s.Slots).All(slot => slot.Search is null));
        Assert.Equal("naive", (await Client.PredictAsync(name, new() { Search = id }, cancellationToken: Wait.Token)).Model.Model);
        Assert.Equal("ar", (await Client.PredictAsync(name, cancellationToken: Wait.Token)).Model.Model);
    }

    [Fact]
    public async Task A_submission_starts_one_search_however_often_it_is_sent()
    {
        var name = await silos.Upload(Csv.Waves());
        var settings = Settings.Averages(2) with { RequestId = "nightly" };

        var repeats = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => silos.Search(name, settings)));
        var later = await silos.Search(name, settings);
        var other = await silos.Search(name, settings with { RequestId = null });

        Assert.Equal(later.Id, Assert.Single(repeats.Select(search => search.Id).Distinct()));
        Assert.NotEqual(later.Id, other.Id);
    }

    [Fact]
    public async Task A_submission_that_resumed_a_search_finds_it_again_after_its_end()
    {
        var (name, settings) = (await silos.Upload(Csv.Waves()), Settings.Endless() with { Resume = true, RequestId = "again" });
        var id = (await Client.StartSearchAsync(name, Settings.Endless(), Wait.Token)).Search.Id;
        var resumed = await Client.StartSearchAsync(name, settings, Wait.Token);
        await Client.CancelSearchAsync(id, Wait.Token);

        var repeated = await Client.StartSearchAsync(name, settings, Wait.Token);

        Assert.All([resumed, repeated], started => Assert.Equal((id, true), (started.Search.Id, started.Resumed)));
    }

    [Fact]
    public async Task A_grid_past_the_limit_is_refused_and_one_within_it_is_not_listed()
    {
        var name = await silos.Upload(Csv.Waves());
        var hundred = string.Join(',', Enumerable.Range(1, 100));
        string[] million = [$"hidden={hundred}", $"epochs={hundred}", $"batch={hundred}"];

        var refusal = await Assert.ThrowsAsync<InputException>(
            () => Client.StartSearchAsync(name, Settings.Grid("lstnet-skip", [.. million, "patience=1,2"]), Wait.Token));
        var started = await Client.StartSearchAsync(name, Settings.Grid("lstnet-skip", million), Wait.Token);
        var cancelled = await Client.CancelSearchAsync(started.Search.Id, Wait.Token);

        Assert.Contains("2,000,000 points", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(1_000_000, cancelled.Trials.Planned);
        Assert.InRange(cancelled.Trials.Waiting, 999_900, 1_000_000);
    }

    [Fact]
    public async Task Cancelling_a_watch_leaves_the_search_running()
    {
        var name = await silos.Upload(Csv.Waves());
        var id = (await Client.StartSearchAsync(name, Settings.Endless(), Wait.Token)).Search.Id;
        using var watching = new CancellationTokenSource();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
        {
            await foreach (var _ in Client.WatchSearchAsync(id, watching.Token))
            {
                await watching.CancelAsync();
            }
        });

        Assert.Equal(SearchState.Running, (await Client.GetSearchAsync(id, Wait.Token)).State);
        await Client.CancelSearchAsync(id, Wait.Token);
    }

    private Task<Leaderboard> Board(string name, string search = null) =>
        Client.GetLeaderboardAsync(name, new() { Search = search }, Wait.Token);
}
