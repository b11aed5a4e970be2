using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Tests;

public class BaselineTests
{
    private const double Gap = double.NaN;

    [Theory]
    [InlineData("naive", "", new[] { 1, 2, 1e9 + 0.25 }, new[] { 1e9 + 0.25, 1e9 + 0.25, 1e9 + 0.25 })]
    [InlineData("average", "window=4", new[] { 100, 1, 2, Gap, 7 }, new[] { 3.0, 3, 3 })]
    [InlineData("average", "window=4", new[] { Gap, 1, 2 }, new[] { 1.5, 1.5, 1.5 })]
    [InlineData("seasonal-naive", "period=2", new[] { 1.0, 2, 3 }, new[] { 2.0, 3, 2 })]
    [InlineData("seasonal-naive", "period=4", new[] { 1.0, 2, 3 }, new[] { 3.0, 1, 2 })]
    public void Follows_its_rule_over_the_rows_there_are(string model, string settings, double[] recent, double[] expected) =>
        Assert.Equal(expected, Tables.Wide(Tables.Rows(40, t => t)).Under().Run(model, settings).Forecast(Tables.Wide(recent)));

    [Fact]
    public void A_series_with_no_value_yet_gets_its_training_mean()
    {
        var result = Tables.Wide(Tables.Rows(40, t => t)).Under(horizon: 1).Run("naive");
        Assert.Equal(11.5, Assert.Single(result.Forecast(Tables.Wide([Gap, Gap]))), 1e-12);
    }

    [Fact]
    public void Seasonal_naive_takes_its_periods_from_the_problem()
    {
        var (model, shape) = (Catalogue.Find("Seasonal-Naive"), new ProblemShape(new Horizon(1, false)));
        Assert.Equal(0, model.DefaultGrid(shape).Count);
        Assert.Equal("period=1", model.Complete(Configuration.Empty, shape).ToString());
        Assert.Equal([24, 168], Assert.Single(model.DefaultGrid(shape with { Periods = [24, 168] }).Axes).Values);
    }

    [Fact]
    public void An_unknown_model_is_refused_with_the_nearest_names() =>
        Assert.Contains("'naive'", Assert.Throws<InputException>(() => Catalogue.Find("niave")).Message);
}
