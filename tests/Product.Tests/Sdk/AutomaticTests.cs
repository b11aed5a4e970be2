using Almanac.Grains.Searches;
using Almanac.Series;
using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.Sdk;

/// <summary>Ensembles, refits, intervals and pruning, with real trainers.</summary>
[Collection(nameof(TrainingSilos))]
public class AutomaticTests(TrainingSilos silos)
{
    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task An_ensemble_is_ranked_refitted_and_served_and_only_its_two_files_are_kept()
    {
        var name = await silos.Upload(Csv.Waves(2000));
        var grid = Settings.Grid("seasonal-naive,ar", "period=24", "window=5,6") with { Ensemble = true };
        var scored = await silos.Search(name, grid);

        var search = await silos.Search(name, grid with { Refit = true });
        await new BlobStore(silos.Database, TimeProvider.System).Collect(DateTimeOffset.MaxValue);

        var board = await Client.GetLeaderboardAsync(name, new() { Search = search.Id }, Wait.Token);
        Assert.Equal(("ensemble", 4), (board.Best.Model, board.Total));
        Assert.Equal(1, board.Best.Members.Sum(member => member.Share), 9);
        Assert.All(board.Best.Members, member => Assert.Equal(member.Model, board.Rows.Single(row => row.Number == member.Number).Model));
        Assert.Equal(scored.Best.Test, search.Best.Test);
        Assert.Contains("(ar: refit)", Assert.Single(board.Notes), StringComparison.Ordinal);

        var (before, after) = (await Predict(name, new() { Search = scored.Id }), await Predict(name, new() { Search = search.Id }));
        Assert.NotEqual(before.Points[0].Value, after.Points[0].Value);
        Assert.Equal(before.Points[0].Value, after.Points[0].Value, 0.5);
        Assert.Equal(
            [search.Best.Number],
            await silos.Database.Read(connection => connection.QueryAsync<int>(
                "select number from trials where search = @search and weights is not null", new { search = SearchId.Parse(search.Id) })));
    }

    [Fact]
    public async Task Intervals_have_the_levels_of_the_search_unless_the_query_names_others()
    {
        var name = await silos.Upload(Csv.Waves());

        var search = await silos.Search(name, Settings.Grid("seasonal-naive") with { Levels = [99.5, 50] });

        var point = (await Predict(name, new())).Points[0];
        Assert.Equal(["coverage50", "coverage99.5"], search.Best.Test.Keys.Where(key => key.StartsWith("cov", StringComparison.Ordinal)));
        Assert.Matches(
            """^\{"group":null,.*"value":[\d.]+,"lo50":[\d.]+,"hi50":[\d.]+,"lo99.5":[\d.]+,"hi99.5":[\d.]+}$""", AlmanacJson.Write(point));
        Assert.Equal(point, AlmanacJson.Read<ForecastPoint>(AlmanacJson.Write(point)));
        var other = Assert.Single((await Predict(name, new() { Levels = [70] })).Points[0].Intervals);
        Assert.InRange(other.Upper, point.Intervals[0].Upper + 1e-6, point.Intervals[1].Upper - 1e-6);
        await Assert.ThrowsAsync<InputException>(() => Predict(name, new() { Levels = [0.8] }));
        await Assert.ThrowsAsync<InputException>(() => silos.Search(name, Settings.Grid("naive") with { Levels = [100] }));
    }

    [Fact]
    public async Task A_group_too_short_for_the_winner_gets_a_baseline_and_a_note()
    {
        var rows = Csv.Hourly("shop,sales", 300, row => $"old,{row % 7 + row % 5}") + "2024-01-13 10:00,new,4\n2024-01-13 11:00,new,9\n";
        var name = await silos.Upload(rows, new() { Group = "shop" });
        await silos.Search(name, Settings.Grid("ar", "window=35"));

        var forecast = await Predict(name, new());

        Assert.All(forecast.Points.Where(point => point.Group == "new"), point => Assert.Equal(9, point.Value));
        Assert.StartsWith("Group 'new' is too short for ar, which needs 35 rows.", Assert.Single(forecast.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_trial_that_ASHA_paused_and_resumed_scores_as_an_undisturbed_one()
    {
        var name = await silos.Upload(Csv.Waves());
        var grid = Settings.Grid("lstnet-skip", "learning-rate=0.00001,0.0001,0.01", "hidden=4", "window=24", "epochs=9", "patience=9");

        var (full, pruned) = (await silos.Search(name, grid), await silos.Search(name, grid with { Pruner = PrunerChoice.Asha }));

        Assert.Equal((1, 2, 3), (pruned.Trials.Done, pruned.Trials.Pruned, pruned.Best.Attempts));
        Assert.Equal(full.Best.Test, pruned.Best.Test);
    }

    private Task<Forecast> Predict(string name, ForecastQuery query) => Client.PredictAsync(name, query, cancellationToken: Wait.Token);
}
