using System.Text.Json;
using Almanac.Models.Smoothing;
using Almanac.Series.Tables;

namespace Almanac.Models.Tests;

public class SmoothingTests
{
    private static readonly Dictionary<string, double[]> Statsmodels = JsonSerializer.Deserialize<Dictionary<string, double[]>>(
        File.ReadAllText(Repository.File("tests/Models.Tests/Smoothing/reference.json")));

    private static readonly double[] Training = Statsmodels["series"][..72];

    private readonly Random random = new(1);

    [Fact]
    public void Seasons_are_those_of_statsmodels()
    {
        Reference.AssertWithin(Statsmodels["additive 4"], new Decomposition(Training, 4, SeasonForm.Additive).Season, 1e-7);
        Reference.AssertWithin(Statsmodels["multiplicative 5"], new Decomposition(Training, 5, SeasonForm.Multiplicative).Season, 1e-7);
    }

    [Fact]
    public void A_season_needs_two_rounds_and_multiplies_only_positive_rows()
    {
        Assert.Equal(SeasonForm.None, new Decomposition([1, 2, 3, 1, 2], 3, SeasonForm.Additive).Form);
        Assert.Equal(SeasonForm.Additive, new Decomposition([0, 2, 3, 1, 2, 3], 3, SeasonForm.Multiplicative).Form);
    }

    [Fact]
    public void The_recursion_is_that_of_statsmodels()
    {
        var (forecasts, parts) = (new double[78], new Decomposition(Training, 4, SeasonForm.Additive));
        new EtsProcess(0.4, 0.1, 0.2, 0.9).Run(Training, parts, (50, 0.5), forecasts.AsSpan(..72), forecasts.AsSpan(72));
        Reference.AssertWithin(Statsmodels["smoothed"], forecasts, 1e-6);
    }

    [Theory]
    [InlineData("ets", 0.005)]
    [InlineData("theta", 0.0005)]
    public void Estimated_forecasts_are_close_to_those_of_statsmodels(string model, double tolerance)
    {
        var result = Tables.Wide(Statsmodels["series"]).Under(horizon: 6).Run(model, "window=300 period=4");
        Trials.AssertClose(Statsmodels[model], result.Forecast(Tables.Wide(Training)), tolerance);
    }

    [Fact]
    public void Each_series_gets_its_own_form()
    {
        var table = Tables.Wide(
            Tables.Rows(100, _ => 20 + Noise()),
            Tables.Rows(100, t => 2 * t + Noise()),
            Tables.Rows(100, t => (t % 4 == 0 ? 9 : -3) + Noise()));
        var result = table.Under().Run("ets", "window=300 period=4");
        Assert.Equal([0, 3, 1], result.FlatWeights().Chunk(5).Take(3).Select(parameters => parameters[0]));
        Reference.AssertWithin([20, 200, 9, 20, 202, -3, 20, 204, -3], result.Forecast(table), 0.3);
    }

    [Theory]
    [InlineData("ets")]
    [InlineData("theta")]
    public void Rare_events_get_a_flat_forecast_near_their_mean(string model)
    {
        var table = Tables.Wide(Tables.Rows(300, _ => random.Next(5) == 0 ? 5 : 0));
        var forecast = table.Under().Run(model, "window=300 period=1").Forecast(table);
        Assert.InRange(Assert.Single(forecast.Distinct()), 0.6, 1.4);
    }

    [Fact]
    public void Groups_of_the_same_values_keep_their_own_parameters_in_any_order()
    {
        // Both hold as many ones as threes, so their scales are equal.
        SeriesGroup steps = new("steps", 0, [Tables.Rows(100, t => t / 30 % 2 * 2 + 1)]);
        SeriesGroup turns = new("turns", 0, [Tables.Rows(100, t => t % 2 * 2 + 1)]);
        var table = Tables.Of([Tables.Number("y")], steps, turns);
        var result = table.Under(horizon: 1).Run("ets", "window=300 period=1");
        Reference.AssertWithin([2, 3], result.Forecast(table with { Groups = [turns, steps] }), 0.1);
    }

    [Fact]
    public void An_unseen_group_is_smoothed_as_the_others_are()
    {
        var table = Tables.Of([Tables.Number("y")], Shop("a", 80, 10), Shop("b", 60, 300), Shop("c", 90, 50));
        var forecast = table.Under().Run("ets", "window=300 period=4").Forecast(table with { Groups = [Shop("new", 12, 1000)] });
        Trials.AssertClose([2000, 1000, 1000], forecast, 0.03);

        SeriesGroup Shop(string id, int rows, double size) =>
            new(id, 0, [Tables.Rows(rows, t => size * (t % 4 == 0 ? 2 : 1) * (1 + 0.02 * Noise()))]);
    }

    [Fact]
    public void Theta_finds_a_season_under_a_steep_trend_and_none_in_noise_or_a_walk()
    {
        var level = 100.0;
        var table = Tables.Wide(
            Tables.Rows(500, t => 100 + 5 * t + 8 * Math.Sin(Math.Tau * t / 12)),
            Tables.Rows(500, _ => 10 + Noise()),
            Tables.Rows(500, _ => level += Noise()));
        var forms = table.Under().Run("theta", "window=300 period=12").FlatWeights().Chunk(3).Select(own => (SeasonForm)own[0]);
        Assert.Equal([SeasonForm.Multiplicative, SeasonForm.None, SeasonForm.None], forms.Take(3));
    }

    private double Noise() => random.NextDouble() - 0.5;
}
