using Almanac.Series;
using Almanac.Series.Tables;
using Almanac.Series.Windows;

namespace Almanac.Models.Tests;

public class LogScaleTests
{
    [Theory]
    [InlineData(new[] { 1.0, 10, 100, 1000, 10, 1 })]
    [InlineData(new[] { 0.0, 0, 7, 0, 0, 300 })]
    [InlineData(new[] { -50.0, 2, 0, 400, -1, 3 })]
    [InlineData(new[] { 1e-200, 3e-200, 2e-199, 1e-200, 5e-200, 1e-198 })]
    [InlineData(new[] { 1e12, 1e12 + 1, 1e12 + 5, 1e12, 1e12 + 2, 1e12 + 3 })]
    public void Training_rows_get_mean_zero_and_deviation_one_and_come_back_also_from_a_file(double[] rows)
    {
        var fitted = InputTransform.Fit(Tables.Wide([.. rows, 1e15, 1e15, 1e15, 1e15]).Under(1), Scaler.Log);
        var scale = AlmanacJson.Read<InputTransform>(AlmanacJson.Write(fitted)).OwnScales(null)[0].Value;
        var scaled = Array.ConvertAll(rows, row => (double)scale.Apply(row));
        Assert.Equal(0, scaled.Average(), 0.01);
        Assert.Equal(1, scaled.Average(value => value * value), 0.01);
        Assert.Equal(rows, scaled.Select(scale.Undo), (a, b) => Math.Abs(a - b) <= 0.002 * (rows.Max() - rows.Min()));
        Assert.Equal(scale.Apply(rows.Average()), scale.Apply(double.NaN), 0.01);
        Assert.True(double.IsFinite(scale.Undo(1e30)) && double.IsFinite(scale.Undo(-1e30)));
    }

    [Fact]
    public void Equal_ratios_become_equal_steps_and_covariates_keep_their_z_scores()
    {
        double[] rows = [10, 20, 40, 80, 160, 320, 1, 1, 1, 1];
        var problem = Tables.Of([Tables.Number("y"), Tables.Number("x", ColumnRole.Past)], new SeriesGroup(null, 0, [rows, rows])).Under(1);
        var scales = InputTransform.Fit(problem, Scaler.Log).OwnScales(null);
        var y = scales[0].Value;
        Assert.Equal(y.Apply(320) - y.Apply(160), y.Apply(64_000) - y.Apply(32_000), 1e-3);
        Assert.Equal(InputTransform.Fit(problem, Scaler.ZScore).OwnScales(null)[1], scales[1]);
        Assert.Equal(1, (y.Undo(y.Apply(y.Mean) + 1e-3) - y.Mean) / 1e-3 / y.Slope, 0.01);
    }

    [Fact]
    public void Constant_gappy_and_unknown_groups_get_a_scale()
    {
        var table = Tables.Of(
            [Tables.Number("y")],
            new SeriesGroup("flat", 0, [Tables.Rows(10, _ => 5)]),
            new SeriesGroup("gappy", 0, [Tables.Rows(10, t => t == 2 ? double.NaN : Math.Pow(2, t))]),
            new SeriesGroup("late", 0, [Tables.Rows(10, t => t < 7 ? double.NaN : t)]));
        var source = WindowSource.Of(table.Under(1), Scaler.Log);
        Assert.Equal([true, false, false], Enumerable.Range(0, 3).Select(group => source.Scale(group, 0).Constant));
        Assert.Equal(source.Transform.Columns[0].Pooled, source.Scale(2, 0));
        Assert.All([0, 1, 2], group => Assert.Equal(9, source.Scale(group, 0).Undo(source.Scale(group, 0).Apply(9)), 1e-4));
    }

    [Fact]
    public void A_linear_model_on_it_follows_growth_by_a_fixed_share()
    {
        var table = Tables.Wide(Tables.Rows(200, t => 100 * Math.Pow(1.03, t) * (t % 4 == 0 ? 2 : 1)));
        var forecast = table.Under(1).Run("ar", "scaler=log window=8 lambda=0.001").Forecast(table);
        Assert.Equal(1, forecast[0] / (200 * Math.Pow(1.03, 200)), 0.03);
    }
}
