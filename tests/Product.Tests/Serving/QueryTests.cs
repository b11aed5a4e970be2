using Almanac.Grains.Forecasts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Almanac.Product.Tests.Serving;

[Collection(nameof(TrainingSilos))]
public class QueryTests(TrainingSilos silos)
{
    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task Each_silo_answers_from_its_cache_until_an_append_is_acknowledged_and_never_after()
    {
        var name = await Searched(Csv.Hourly("y", 100, row => $"{row}"), "naive");
        var forecasters = silos.Services.Select(services => services.GetRequiredService<Forecasting>()).ToList();

        for (var row = 100; row < 120; row++)
        {
            await Append(name, Csv.Hourly("y", 1, _ => $"{-row}", first: row));
            foreach (var silo in forecasters)
            {
                var answer = await silo.Predict(name, new(new()));
                Assert.Equal((-row, row - 98), (answer.Page.Forecast.Points[0].Value, answer.Page.Forecast.DataVersion));
                Assert.Same(answer, await silo.Predict(name, new(new())));
                Assert.NotSame(answer, await silo.Predict(name, new(new() { Horizon = 2 })));
            }
        }
    }

    [Fact]
    public async Task With_no_memory_for_answers_each_is_computed()
    {
        var name = await Searched(Csv.Waves(), "naive");
        var silo = ActivatorUtilities.CreateInstance<Forecasting>(
            silos.Services.First(), Options.Create(new ServingOptions { AnswerMemory = 0 }));

        Assert.NotSame(await silo.Predict(name, new(new())), await silo.Predict(name, new(new())));
    }

    [Theory]
    [InlineData("299")]
    [InlineData("2024-01-13T11:00")]
    [InlineData("2024-01-13T11:59")]
    public async Task An_earlier_origin_and_a_window_give_what_a_dataset_that_ended_there_would(string origin)
    {
        // Sales follow the price of the same hour, which is known ahead.
        string Rows(int count, int sold, int first = 0) =>
            Csv.Hourly(
                "price,sales", count, row => $"{row * row % 17},{(row < sold ? $"{50 - 2 * (row * row % 17) + row % 3}" : "")}", first);
        var name = await Searched(Rows(603, sold: 600), "lridge", new() { Known = ["price"] });

        var earlier = await Client.PredictAsync(name, new() { Origin = origin, History = 2 }, null, Wait.Token);
        var sent = await Client.PredictFromAsync(name, DataSource.FromText(Rows(303, sold: 300)), null, null, Wait.Token);
        var apart = await Client.PredictFromAsync(
            name, DataSource.FromText(Rows(300, sold: 300)), null, DataSource.FromText(Rows(3, sold: 0, first: 300)), Wait.Token);

        Assert.Equal(
            (Csv.Start.AddHours(300), Csv.Start.AddHours(299)), (earlier.Points[0].Time.Value.Local, earlier.History[^1].Time.Value.Local));
        Assert.Equal(50 - 2 * (300 * 300 % 17), earlier.Points[0].Value, 1.5);
        Assert.Equal(earlier.Points, sent.Points);
        Assert.Equal(earlier.Points, apart.Points);
        Assert.Equal(1, (await Client.GetDatasetAsync(name, Wait.Token)).Version);
    }

    [Theory]
    [InlineData("2001-01-01", "no rows up to")]
    [InlineData("yesterday", "must be a time")]
    public async Task An_origin_that_cannot_be_is_refused(string origin, string words)
    {
        var name = await Searched(Csv.Waves(), "naive");

        var refusal =
            await Assert.ThrowsAsync<InputException>(() => Client.PredictAsync(name, new() { Origin = origin }, null, Wait.Token));

        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Served_forecasts_are_scored_once_as_their_truth_arrives()
    {
        var name = await Searched(Csv.Hourly("y", 200, row => $"{10 + row % 2}"), "naive");
        await Client.PredictAsync(name, null, null, Wait.Token);
        await Client.PredictAsync(name, new() { Levels = [50] }, null, Wait.Token);
        await Client.PredictAsync(name, new() { Origin = "150" }, null, Wait.Token);
        Assert.Empty((await Live(name)).Models);

        await Append(name, Csv.Hourly("y", 1, _ => "14", first: 200));
        var early = (await Wait.Until(() => Live(name), live => live.Models.Count > 0)).Models[0].Errors;
        await Append(name, Csv.Hourly("y", 5, _ => "11", first: 201));
        await Live(name);
        var whole = Assert.Single((await Live(name)).Models);

        Assert.Equal((1, 3, 0), (early.Values, early.Mae, early.Coverage["coverage80"]));
        Assert.Equal(
            (3, 1, Math.Sqrt(3), 2 / 3.0), (whole.Errors.Values, whole.Errors.Mae, whole.Errors.Rmse, whole.Errors.Coverage["coverage80"]));
        Assert.Equal(Csv.Start.AddHours(199), Assert.Single(whole.Origins).Time.Value.Local);
    }

    [Fact]
    public async Task A_dataset_is_searched_again_after_so_many_rows()
    {
        var name = await Searched(Csv.Hourly("y", 200, row => $"{row % 5}"), "naive");
        var retraining = new Retraining(Settings.Grid("seasonal-naive", "period=5")) { AfterRows = 10 };
        await Assert.ThrowsAsync<InputException>(
            () => Client.SetRetrainingAsync(name, retraining with { Settings = Settings.Grid("nil") }, Wait.Token));
        await Client.SetRetrainingAsync(name, retraining, Wait.Token);

        await Append(name, Csv.Hourly("y", 9, row => $"{row % 5}", first: 200));
        Assert.Null((await Live(name)).RetrainingSearch);

        // Setting it again does not restart the count.
        await Client.SetRetrainingAsync(name, retraining, Wait.Token);
        await Append(name, Csv.Hourly("y", 1, row => $"{row % 5}", first: 209));

        var search = await Client.WatchSearchAsync((await Live(name)).RetrainingSearch, Wait.Token).LastAsync(Wait.Token);
        await Append(name, Csv.Hourly("y", 1, row => $"{row % 5}", first: 210));
        Assert.Equal(
            (search.Id, search.Id),
            ((await Live(name)).RetrainingSearch, (await Client.PredictAsync(name, null, null, Wait.Token)).Model.Search));
    }

    [Fact]
    public async Task A_dataset_is_searched_again_when_its_live_errors_drift_and_not_before()
    {
        var random = new Random(1);
        string Rows(int count, double noise, int first) => Csv.Hourly("y", count, _ => $"{100 + noise * random.NextDouble():F3}", first);
        var name = await Searched(Rows(600, noise: 1, first: 0), "naive");
        await Client.SetRetrainingAsync(name, new(Settings.Grid("average", "window=9")) { AboveDrift = 2.5 }, Wait.Token);
        var end = 600;

        await Serve(origins: 12, noise: 1);
        var calm = await Live(name);
        await Serve(origins: 8, noise: 10);

        Assert.InRange(calm.Models[0].Errors.Drift.Value, 0.6, 1.5);
        Assert.Null(calm.RetrainingSearch);
        Assert.True((await Client.WatchSearchAsync((await Live(name)).RetrainingSearch, Wait.Token).LastAsync(Wait.Token)).HasEnded);

        async Task Serve(int origins, double noise)
        {
            for (var origin = 0; origin < origins; origin++, end += 3)
            {
                await Client.PredictAsync(name, null, null, Wait.Token);
                await Append(name, Rows(3, noise, end));
            }
        }
    }

    private async Task<string> Searched(string csv, string model, ReadOptions read = null)
    {
        var name = await silos.Upload(csv, read);
        await silos.Search(name, model == "naive" ? Settings.Grid(model) : Settings.Grid(model, "window=3"));
        return name;
    }

    private Task<UploadResult> Append(string name, string csv) => Client.AppendAsync(name, DataSource.FromText(csv), null, Wait.Token);

    private Task<LiveScores> Live(string name) => Client.GetLiveScoresAsync(name, Wait.Token);
}
