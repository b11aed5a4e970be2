using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.Serving;

[Collection(nameof(TrainingSilos))]
public class ChampionTests(TrainingSilos silos)
{
    private static readonly SearchSettings Good = Settings.Grid("ar", "window=24"), Poor = Settings.Grid("average", "window=12");

    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task After_an_append_a_challenger_meets_the_champions_configuration_on_its_own_rows()
    {
        var name = await silos.Upload(Csv.Waves(500));
        var first = await silos.Search(name, Good);
        await Grow(name, 500, 700);

        var challenger = await silos.Search(name, Poor);

        var board = await Client.GetLeaderboardAsync(name, cancellationToken: Wait.Token);
        var afresh = await silos.Search(await silos.Upload(Csv.Waves(700)), Good);
        Assert.Equal(first.Id, await Serving(name));
        Assert.Equal((challenger.Id, "ar", "average"), (board.Search, board.Rows[0].Model, board.Rows[1].Model));
        Assert.Equal(afresh.Best.Validation, board.Rows[0].Validation);
        Assert.Contains(
            "stayed: it did as well or better", Assert.Single((await Board(name, challenger.Id)).Notes), StringComparison.Ordinal);

        // That defence answers any later challenger on these rows too.
        await silos.Search(name, Settings.Grid("naive"));
        Assert.Equal(4, (await Client.ListSearchesAsync(name, cancellationToken: Wait.Token)).Count);
    }

    [Fact]
    public async Task A_better_challenger_takes_over_under_another_split_and_a_roll_back_undoes_it()
    {
        var name = await silos.Upload(Csv.Waves());
        var (first, second) = (await silos.Search(name, Poor), await silos.Search(name, Good with { Split = "0.5,0.9" }));
        Assert.Equal(second.Id, await Serving(name));

        var restored = await Client.RollBackAsync(name, cancellationToken: Wait.Token);

        Assert.Equal((first.Id, first.Id), (restored.Model.Search, await Serving(name)));
        await Assert.ThrowsAsync<ConflictException>(() => Client.RollBackAsync(name, cancellationToken: Wait.Token));
    }

    [Fact]
    public async Task Datasets_searches_trials_and_champions_keep_when_they_were_made()
    {
        var before = silos.Clock.GetUtcNow();
        var name = await silos.Upload(Csv.Waves(500));
        var search = await silos.Search(name, Good);
        await Grow(name, 500, 700);
        await silos.Search(name, Poor);

        var dataset = await Client.GetDatasetAsync(name, Wait.Token);
        var champion = Assert.Single(await Client.ListChampionsAsync(name, Wait.Token));
        var trial = await new TrialStore(silos.Database).Read(Almanac.Grains.Searches.SearchId.Parse(search.Id), search.Best.Number);
        DateTimeOffset?[] times =
        [
            before, dataset.CreatedAt, search.CreatedAt, trial.StartedAt, trial.EndedAt, champion.CrownedAt, search.EndedAt,
            dataset.UpdatedAt, silos.Clock.GetUtcNow(),
        ];
        Assert.Equal(times.Order(), times);
    }

    [Fact]
    public async Task A_refitted_champion_that_holds_is_served_as_it_has_learned_from_the_new_rows()
    {
        var name = await silos.Upload(Csv.Waves(500));
        var first = await silos.Search(name, Good with { Refit = true });
        await Grow(name, 500, 700);

        await silos.Search(name, Poor);

        var champion = Assert.Single(await Client.ListChampionsAsync(name, Wait.Token));
        Assert.Equal(("ar", 2, first.Id), (champion.Model.Model, champion.DataVersion, Assert.Single(champion.Previous).Search));
    }

    [Fact]
    public async Task A_champion_that_cannot_be_trained_on_the_challengers_rows_stays()
    {
        var name = await silos.Upload(Csv.Waves());
        var first = await silos.Search(name, Settings.Grid("average", "window=300"));

        var challenger = await silos.Search(name, Good with { Split = "200,400" });

        Assert.Equal(first.Id, await Serving(name));
        Assert.Contains("not compared", Assert.Single((await Board(name, challenger.Id)).Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_pinned_model_serves_until_it_is_unpinned_and_beaten()
    {
        var name = await silos.Upload(Csv.Waves());
        await silos.Search(name, Good);
        var poor = await silos.Search(name, Poor);

        var pinned = await Client.PinAsync(name, new() { Search = poor.Id }, Wait.Token);
        await silos.Search(name, Good);
        Assert.Equal((true, poor.Id), (pinned.Pinned, await Serving(name)));

        await Client.UnpinAsync(name, cancellationToken: Wait.Token);
        Assert.Equal(poor.Id, await Serving(name));
        Assert.Equal((await silos.Search(name, Good)).Id, await Serving(name));
    }

    [Fact]
    public async Task No_query_fails_while_champions_are_swapped()
    {
        var name = await silos.Upload(Csv.Waves());
        string[] searches =
            [(await silos.Search(name, Settings.Grid("lstnet-skip", "hidden=4", "epochs=1"))).Id, (await silos.Search(name, Good)).Id];
        using var swapped = new CancellationTokenSource();
        var queries = Enumerable.Range(0, 4).Select(worker => Task.Run(async () =>
        {
            for (var origin = 0; !swapped.IsCancellationRequested; origin++)
            {
                Assert.Equal(
                    6, (await Client.PredictAsync(name, new() { Origin = $"{100 + origin % 400}" }, null, Wait.Token)).Points.Count);
            }
        })).ToList();

        for (var swap = 0; swap < 20; swap++)
        {
            await Client.PinAsync(name, new() { Search = searches[swap % 2] }, Wait.Token);
            Assert.Equal(searches[swap % 2], await Serving(name));
        }

        await swapped.CancelAsync();
        await Task.WhenAll(queries);
    }

    [Fact]
    public async Task An_exported_champion_gives_the_same_forecast_where_it_is_imported_and_can_be_challenged_there()
    {
        var (here, there) = (await silos.Upload(Csv.Waves()), await silos.Upload(Csv.Waves()));
        await silos.Search(here, Settings.Grid("seasonal-naive,ar", "period=24", "window=5,6") with { Ensemble = true, Refit = true });
        var file = await Export(here);

        var imported = await Client.ImportModelAsync(there, new MemoryStream(file), Wait.Token);
        await new BlobStore(silos.Database, TimeProvider.System).Collect(DateTimeOffset.MaxValue);

        Assert.Equal((await Predict(here)).Points, (await Predict(there)).Points);
        Assert.Equal(file, await Export(there));
        await silos.Search(there, Poor);
        Assert.Equal(imported.Model.Search, await Serving(there));
    }

    [Fact]
    public async Task A_model_file_that_is_damaged_or_for_other_columns_is_refused_and_nothing_is_stored()
    {
        var (here, other) = (await silos.Upload(Csv.Waves()), await silos.Upload(Csv.Hourly("c", 100, row => $"{row % 7}")));
        await silos.Search(here, Good);
        var file = await Export(here);

        var wider = await silos.Upload(Csv.Hourly("a,b,c", 100, row => $"{row % 7},{row % 5},{row % 3}"));
        var timeless = await silos.Upload("a,b\n" + string.Concat(Enumerable.Range(0, 100).Select(row => $"{row % 7}.5,{row % 5}.5\n")));
        (string, byte[], string)[] cases =
        [
            (other, file, "'a' is missing"), (wider, file, "the target 'c'"), (timeless, file, "steps of PT1H"),
            (here, file[..^9], "damaged"), (here, [], "empty"),
        ];
        foreach (var (dataset, bytes, words) in cases)
        {
            var refusal =
                await Assert.ThrowsAsync<InputException>(() => Client.ImportModelAsync(dataset, new MemoryStream(bytes), Wait.Token));
            Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
        }

        Assert.Empty(await Client.ListSearchesAsync(other, cancellationToken: Wait.Token));
        Assert.Single(await Client.ListSearchesAsync(here, cancellationToken: Wait.Token));
    }

    [Fact]
    public async Task A_search_can_be_deleted_unless_its_winner_serves()
    {
        var name = await silos.Upload(Csv.Waves());
        var (beaten, champion) = (await silos.Search(name, Poor), await silos.Search(name, Good));

        await Client.DeleteSearchAsync(beaten.Id, Wait.Token);

        await Assert.ThrowsAsync<ConflictException>(() => Client.DeleteSearchAsync(champion.Id, Wait.Token));
        await Assert.ThrowsAsync<NotFoundException>(() => Client.GetSearchAsync(beaten.Id, Wait.Token));
        Assert.Empty(Assert.Single(await Client.ListChampionsAsync(name, Wait.Token)).Previous);
        Assert.Equal("ar", Assert.Single((await Board(name, null)).Rows).Model);
    }

    [Fact]
    public async Task A_deleted_dataset_leaves_nothing_that_one_of_the_same_name_could_be_given()
    {
        var name = await silos.Upload(Csv.Hourly("y", 100, _ => "1"));
        await silos.Search(name, Settings.Grid("naive"));
        Assert.Equal(1, (await Predict(name)).Points[0].Value);
        var running = await Client.StartSearchAsync(name, Settings.Endless() with { Horizon = 2 }, Wait.Token);
        await Wait.Until(
            () => Client.GetSearchAsync(running.Search.Id, Wait.Token), search => search.Running.Any(trial => trial.Epochs > 0));

        await Client.DeleteDatasetAsync(name, Wait.Token);

        await Wait.Until(
            () => Client.GetStatusAsync(Wait.Token), cluster => cluster.Silos.SelectMany(s => s.Slots).All(slot => slot.Search is null));
        await Assert.ThrowsAsync<NotFoundException>(() => Predict(name));
        await Assert.ThrowsAsync<NotFoundException>(() => Client.GetSearchAsync(running.Search.Id, Wait.Token));
        Assert.Equal(0, await silos.Database.Read(connection => connection.ExecuteScalarAsync<int>(
            "select (select count(*) from row_blocks where dataset = @name) + (select count(*) from searches where dataset = @name)",
                new { name })));
        await Client.UploadAsync(DataSource.FromText(Csv.Hourly("y", 100, _ => "2")), new() { Name = name }, Wait.Token);
        await Assert.ThrowsAsync<NotFoundException>(() => Predict(name));
        await silos.Search(name, Settings.Grid("naive"));
        Assert.Equal(2, (await Predict(name)).Points[0].Value);
    }

    private Task<UploadResult> Grow(string name, int from, int to)
    {
        var lines = Csv.Waves(to).Split('\n').Where((_, line) => line == 0 || line > from);
        return Client.AppendAsync(name, DataSource.FromText(string.Join('\n', lines)), null, Wait.Token);
    }

    private Task<Forecast> Predict(string name) => Client.PredictAsync(name, cancellationToken: Wait.Token);

    private async Task<string> Serving(string name) => (await Predict(name)).Model.Search;

    private Task<Leaderboard> Board(string name, string search) => Client.GetLeaderboardAsync(name, new() { Search = search }, Wait.Token);

    private async Task<byte[]> Export(string name)
    {
        using var file = new MemoryStream();
        await Client.ExportModelAsync(name, file, cancellationToken: Wait.Token);
        return file.ToArray();
    }
}
