namespace Almanac.Product.Tests.Compatibility;

/// <summary>A user's work that leaves every kind of record in a store, and the questions that read them back.</summary>
internal static class StoreStory
{
    public const string Load = "load", Regions = "regions";

    private const int Day = 24;

    public static DataSource NextDay => DataSource.FromText(SampleRows.Wide(SampleRows.Hours + Day, Day));

    public static async Task Play(IAlmanacClient client)
    {
        await Upload(Load, SampleRows.Wide(0, SampleRows.Hours), new());
        await Search(Load, Settings.Grid("seasonal-naive") with { Horizon = Day });
        await Search(Load, new() { Horizon = Day, Budget = TimeSpan.FromSeconds(5) });
        await client.PredictAsync(Load, cancellationToken: Wait.Token);
        await client.AppendAsync(Load, DataSource.FromText(SampleRows.Wide(SampleRows.Hours, Day)), "day 22", Wait.Token);
        await Wait.Until(() => client.GetLiveScoresAsync(Load, Wait.Token), live => live.Models is [{ Errors.Values: 4 * Day }]);
        await client.PredictAsync(Load, cancellationToken: Wait.Token);
        await client.SetRetrainingAsync(Load, new(Settings.Grid("ar") with { Horizon = Day }) { AfterRows = 1000 }, Wait.Token);

        await Upload(Regions, SampleRows.Regions(), SampleRows.RegionRoles);
        var rates = Settings.Grid("lstnet-skip", "learning-rate=0.00001,0.0001,0.01", "hidden=4", "window=48", "epochs=7");
        await Search(Regions, rates with { Pruner = PrunerChoice.Asha, Refit = true });
        await client.PinAsync(Regions, null, Wait.Token);

        // Left at a checkpoint, as by a command that was interrupted.
        var endless = Settings.Endless() with { Horizon = 2, PauseWhenUnwatched = true };
        var id = (await client.StartSearchAsync(Regions, endless, Wait.Token)).Search.Id;
        await client.WatchSearchAsync(id, Wait.Token).FirstAsync(search => search.Running.Any(trial => trial.Epochs > 0), Wait.Token);
        await Wait.Until(() => client.GetSearchAsync(id, Wait.Token), search => search is { State: SearchState.Paused, Running: [] });

        Task Upload(string name, string rows, ReadOptions read) =>
            client.UploadAsync(DataSource.FromText(rows), new() { Name = name, Read = read }, Wait.Token);

        async Task Search(string dataset, SearchSettings settings)
        {
            var started = await client.StartSearchAsync(dataset, settings, Wait.Token);
            Assert.Equal(SearchState.Done, (await client.WatchSearchAsync(started.Search.Id, Wait.Token).LastAsync(Wait.Token)).State);
        }
    }

    /// <summary>Each answer by a name. Asking changes nothing.</summary>
    public static async Task<Dictionary<string, object>> Answers(IAlmanacClient client)
    {
        var answers = new Dictionary<string, object>();
        foreach (var dataset in await client.ListDatasetsAsync(Wait.Token))
        {
            var name = dataset.Name;
            answers[name] = new
            {
                dataset,
                groups = await client.ListGroupsAsync(name, null, Wait.Token),
                champions = await client.ListChampionsAsync(name, Wait.Token),
                live = await client.GetLiveScoresAsync(name, Wait.Token),
                forecast = await client.PredictAsync(name, new() { Preview = true, History = 2 * Day }, null, Wait.Token),
                testForecasts = (await client.GetTestForecastsAsync(name, null, Wait.Token)).Points,
            };
        }

        foreach (var search in await client.ListSearchesAsync(cancellationToken: Wait.Token))
        {
            answers[search.Id] = new
            {
                // An unfinished search's clock is stored only now and then.
                search = search.HasEnded ? search : search with { Seconds = 0 },
                leaderboard = await client.GetLeaderboardAsync(search.Dataset, new() { Search = search.Id }, Wait.Token),
                curves = (await client.GetTrialSummaryAsync(search.Id, Wait.Token)).Curves,
            };
        }

        return answers;
    }
}
