using Almanac.Series;

namespace Almanac.Product.Tests.Insights;

[Collection(nameof(TrainingSilos))]
public class ModelInsightTests(TrainingSilos silos)
{
    private static readonly ReadOptions Roles = new() { Targets = ["sales"], Known = ["price"] };
    private static readonly SearchSettings Ridge = Settings.Grid("lridge", "window=8", "lambda=0.001") with { Horizon = 1 };

    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task Importance_finds_the_planted_columns_and_lag_and_passes_over_the_rest()
    {
        var name = await silos.Upload(Planted(), Roles);
        await silos.Search(name, Ridge);

        var importance = (await Client.ExplainAsync(name, null, Wait.Token)).Importance;

        // The naive error is 1.13 × the deviation of sales, which is 1.05; swapping an even draw from 0 to 1 moves it by a third.
        var unit = 2 / Math.Sqrt(Math.PI) * Math.Sqrt((9 + 4) / 12.0);
        var columns = importance.Columns.ToDictionary(column => column.Columns.Single(), column => column.Rise * unit);
        Assert.True(importance.HeldOut);
        Assert.Equal(3 / 3.0, columns["advert"], tolerance: 0.25);
        Assert.Equal(2 / 3.0, columns["price"], tolerance: 0.2);
        Assert.Equal(0, columns["rain"], tolerance: 0.02);
        Assert.Equal([(4, 4), (-1, -1)], importance.Lags.Where(band => band.Rise > 0.05).OrderByDescending(band => band.Rise)
            .Select(band => (band.FromLag, band.ToLag)));

        var again = await silos.Upload(Planted(), Roles);
        await silos.Search(again, Ridge);
        Assert.Equal(AlmanacJson.Write(importance), AlmanacJson.Write((await Client.ExplainAsync(again, null, Wait.Token)).Importance));
    }

    [Fact]
    public async Task An_ensembles_importance_covers_what_each_member_reads_and_nothing_else()
    {
        var name = await silos.Upload(Csv.Waves(2000));
        await silos.Search(name, Settings.Grid("seasonal-naive,ar", "period=24", "window=5,6") with { Ensemble = true });

        var explanation = await Client.ExplainAsync(name, new() { Series = ["b"] }, Wait.Token);

        var matter = explanation.Importance.Lags.Where(band => band.Rise != 0).Select(band => (band.ToLag, band.FromLag));
        Assert.Equal(["ar", "seasonal-naive"], explanation.Model.Members.Select(member => member.Model).Distinct().Order());
        Assert.Equal([(0, 0), (1, 1), (2, 3), (4, 7), (21, 23)], matter);
        Assert.Equal(["b"], explanation.Importance.Columns.Single(column => column.Rise != 0).Columns);
    }

    [Fact]
    public async Task Test_forecasts_give_the_test_score_after_a_refit_and_after_rows_are_corrected_and_added()
    {
        var name = await silos.Upload(Csv.Waves(), new() { Targets = ["a"] });
        var best = (await silos.Search(name, Settings.Grid("ar", "window=5") with { Refit = true })).Best;
        await Client.AppendAsync(name, DataSource.FromText(Csv.Hourly("a,b", 60, _ => "0,0", first: 580)), null, Wait.Token);

        var errors = new List<double>();
        foreach (var step in new[] { 1, 2, 3 })
        {
            var points = (await Client.GetTestForecastsAsync(name, new() { Step = step }, Wait.Token)).Points;
            errors.AddRange(points.Select(point => Math.Abs(point.Truth.Value - point.Forecast.Value)));
        }

        var whole = await Client.GetTestForecastsAsync(name, null, Wait.Token);
        Assert.Equal(best.Test["mae"].Value, errors.Average(), tolerance: 1e-6);
        Assert.Equal((1, 599, Csv.Start.AddHours(599)), (whole.DataVersion, whole.Points[^1].Row, whole.Points[^1].Time.Value.Local));
        Assert.All(whole.Points.Chunk(3), forecast => Assert.Equal([1, 2, 3], forecast.Select(point => point.Step.Value)));
        await Assert.ThrowsAsync<InputException>(() => Client.GetTestForecastsAsync(name, new() { Step = 4 }, Wait.Token));
        await Assert.ThrowsAsync<NotFoundException>(() => Client.GetTestForecastsAsync(name, new() { Series = "b" }, Wait.Token));
    }

    [Fact]
    public async Task A_preview_stays_out_of_the_live_errors_and_does_not_keep_the_same_query_out_later()
    {
        var name = await silos.Upload(Csv.Hourly("y", 200, row => $"{row}"));
        await silos.Search(name, Settings.Grid("naive"));

        await Client.PredictAsync(name, new() { Preview = true }, null, Wait.Token);
        await Client.AppendAsync(name, DataSource.FromText(Csv.Hourly("y", 3, row => $"{row}", first: 200)), null, Wait.Token);
        await Client.PredictAsync(name, new() { Preview = true }, null, Wait.Token);
        await Client.PredictAsync(name, null, null, Wait.Token);
        await Client.AppendAsync(name, DataSource.FromText(Csv.Hourly("y", 3, row => $"{row}", first: 203)), null, Wait.Token);

        var origin = Assert.Single((await Client.ExplainAsync(name, null, Wait.Token)).Live.Origins);
        Assert.Equal(Csv.Start.AddHours(202), origin.Time.Value.Local);
    }

    [Fact]
    public async Task An_imported_model_has_no_test_forecasts_and_its_importance_is_not_called_held_out()
    {
        var (home, away) = (await silos.Upload(Planted(), Roles), await silos.Upload(Planted(), Roles));
        await silos.Search(home, Ridge);
        using var file = new MemoryStream();
        await Client.ExportModelAsync(home, file, null, Wait.Token);
        file.Position = 0;
        await Client.ImportModelAsync(away, file, Wait.Token);

        var importance = (await Client.ExplainAsync(away, null, Wait.Token)).Importance;

        Assert.Empty((await Client.GetTestForecastsAsync(away, null, Wait.Token)).Points);
        Assert.Equal((false, "advert"), (importance.HeldOut, importance.Columns[0].Columns[0]));
    }

    [Fact]
    public async Task Among_many_series_the_one_asked_about_stands_apart_and_the_rest_go_in_blocks()
    {
        var (random, levels) = (new Random(1), new double[100]);
        var name = await silos.Upload(Csv.Hourly(
            string.Join(',', levels.Select((_, i) => $"s{i}")),
            100,
            _ => string.Join(',', levels.Select((_, i) => levels[i] += random.Next(-5, 9)))));
        await silos.Search(name, Settings.Grid("naive"));

        var columns = (await Client.ExplainAsync(name, new() { Series = ["s57"] }, Wait.Token)).Importance.Columns;

        Assert.Equal(["s57"], columns.Single(column => column.Rise != 0).Columns);
        Assert.Equal((12, 100), (columns.Count, columns.Sum(column => column.Columns.Count)));
    }

    [Fact]
    public async Task Tpas_filter_spectrum_comes_with_the_datas_and_its_search_has_a_learning_curve()
    {
        var name = await silos.Upload(Csv.Waves());
        var search = await silos.Search(name, Settings.Grid("tpa-lstm,naive", "window=48", "hidden=4", "epochs=2"));
        var curve = Assert.Single((await Client.GetTrialSummaryAsync(search.Id, Wait.Token)).Curves);
        var alone = await silos.Search(name, Settings.Grid("tpa-lstm", "window=48", "hidden=4", "epochs=1"));

        var explanation = await Client.ExplainAsync(name, new() { Search = alone.Id }, Wait.Token);

        var strongest = explanation.Attention.Single(layer => layer.Name == "filter spectrum").Weights.MaxBy(point => point.DataAmplitude);
        Assert.Equal(24, strongest.Period);
        Assert.Equal(Math.Sqrt(2), strongest.DataAmplitude.Value, tolerance: 0.02);
        Assert.Equal([1, 2, 3], explanation.Model.Steps.Select(step => step.Step));
        Assert.Equal([1, 2], curve.Epochs.Select(point => point.Epoch));
    }

    /// <summary>Sales follow the advert of five hours before and the price of the same hour. The rain has no part.</summary>
    private static string Planted()
    {
        var random = new Random(1);
        double[] adverts = [.. Enumerable.Range(0, 1005).Select(_ => random.NextDouble())];
        return Csv.Hourly("sales,advert,rain,price", 1001, row =>
        {
            var (price, rain) = (random.NextDouble(), random.NextDouble());
            var sales = 10 + 3 * adverts[row] - 2 * price + 0.3 * random.NextDouble();
            return row < 1000 ? $"{sales:F4},{adverts[row + 5]:F4},{rain:F4},{price:F4}" : $",,,{price:F4}";
        });
    }
}
