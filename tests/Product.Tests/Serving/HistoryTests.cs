using Almanac.Grains.Forecasts;
using Microsoft.Extensions.DependencyInjection;

namespace Almanac.Product.Tests.Serving;

[Collection(nameof(TrainingSilos))]
public class HistoryTests(TrainingSilos silos)
{
    [Fact]
    public async Task A_history_too_large_for_one_answer_keeps_its_newest_rows_and_says_so()
    {
        var columns = Enumerable.Range(0, 100).ToList();
        var name = await silos.Upload(Csv.Hourly(
            string.Join(',', columns.Select(c => $"y{c}")), 5001, row => string.Join(',', columns.Select(c => (row + c) % 9))));
        await silos.Search(name, Settings.Grid("naive") with { Stride = 100 });
        var silo = silos.Services.First().GetRequiredService<Forecasting>();

        var all = (await silo.Predict(name, new(new() { History = int.MaxValue }))).Page.Forecast;
        var one = (await silo.Predict(name, new(new() { History = int.MaxValue, Series = ["y0"] }))).Page.Forecast;

        Assert.Equal((500_000, -4999, 1), (all.History.Count, all.History[0].Step, all.History[0].Value));
        Assert.StartsWith("The history is limited to 5,000 rows.", Assert.Single(all.Notes), StringComparison.Ordinal);
        Assert.Equal((5001, 0), (one.History.Count, one.Notes.Count));
    }
}
