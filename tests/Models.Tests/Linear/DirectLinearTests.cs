using Almanac.Models.Linear;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using Almanac.Series.Windows;
using MathNet.Numerics.Distributions;

namespace Almanac.Models.Tests;

public class DirectLinearTests
{
    private const string Shared = "by-phase=false by-series=false";

    private readonly Random random = new(1);

    [Fact]
    public void Terms_keep_the_order_that_saved_weights_rely_on()
    {
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Number("x", ColumnRole.Known)],
            new SeriesGroup(null, 0, [Tables.Rows(40, t => t * t), Tables.Rows(40, t => t)]));
        var fitted = InputTransform.Fit(table.Under(), Scaler.ZScore);
        var unscaled = fitted.Columns.Select(column => column with { Pooled = new(0, 1, 0, false), Scales = [] });
        var transform = fitted with { Columns = [.. unscaled], Cycles = [new(Series.Seasons.CycleKind.Rows, 2)] };
        var terms = new Terms(new(Window: 4, Lags: 2) { Calendar = true, Covariates = true }, transform.Layout, [2], transform.Cycles);
        var reader = new TermReader(terms, new(table, transform, new(3, false)));
        reader.MoveTo(new(0, 5), 0);
        reader.Aim(0);

        // The window is 4, 9, 16, 25, with 4, 9 repeated before it.
        double[] blocks = [0, -9, -18.5], atOrigin = [-11.5, 2.5], seasons = [-3.5, -4.5, -2.5], calendar = [1, 0];
        Trials.AssertClose(
            [.. blocks, .. atOrigin, 1, .. Bent(5), .. Bent(4), .. Bent(2.5), .. seasons, .. calendar, .. Bent(6), 5, .. Bent(4)],
            [.. reader.Values.ToArray()],
            1e-6);

        static double[] Bent(double value) => [value, Math.Sqrt(1 + value * value) - Math.Sqrt(2)];
    }

    [Fact]
    public void A_random_walk_is_forecast_about_as_the_last_value_does()
    {
        var level = 0.0;
        var problem = Tables.Wide(Tables.Rows(1500, _ => level += Noise())).Under(horizon: 10);
        Assert.InRange(Mae(problem, "window=96") / problem.Run("naive").Test["mae"].Value, 0.98, 1.01);
    }

    [Theory]
    [InlineData("l1", 0.693)]
    [InlineData("l2", 1)]
    public void The_loss_decides_between_the_median_and_the_mean(string loss, double expected)
    {
        var table = Tables.Wide(Tables.Rows(8000, _ => Exponential.Sample(random, 1)));
        var result = table.Under(horizon: 1).Run("linear", $"level=reverting loss={loss}");
        Assert.Equal(expected, result.Forecast(table)[0], tolerance: 0.1);
    }

    [Fact]
    public void Series_that_behave_differently_get_weights_of_their_own()
    {
        var (a, b) = (0.0, 0.0);
        var problem = Tables.Wide(Tables.Rows(1500, _ => a = 0.9 * a + Noise()), Tables.Rows(1500, _ => b = -0.9 * b + Noise())).Under(1);

        // The noise alone has an MAE of 0.8.
        Assert.InRange(Mae(problem, "by-phase=false by-series=true"), 0.7, 0.9);
        Assert.InRange(Mae(problem, Shared), 1, 2);
    }

    [Fact]
    public void Weights_may_differ_by_the_hour()
    {
        var last = 0.0;
        var table = OnGrid(TimeSpan.FromHours(6), Tables.Rows(4000, t => last = (t % 4 == 0 ? -0.95 : 0.95) * last + Noise()));
        Assert.InRange(Mae(table.Under(1), "by-phase=true"), 0.7, 0.9);
        Assert.InRange(Mae(table.Under(1), Shared), 1.2, 3);
    }

    [Fact]
    public void Weights_may_change_over_the_year()
    {
        // A change carries on in summer, and is taken back in winter.
        var (level, change) = (0.0, 0.0);
        var rows = Tables.Rows(3000, t => level += change = -0.95 * Math.Cos(Math.Tau * t / 365.25) * change + Noise());
        var problem = OnGrid(TimeSpan.FromDays(1), rows).Under(1);
        Assert.InRange(Mae(problem, $"{Shared} yearly=true"), 0.7, 0.9);
        Assert.InRange(Mae(problem, $"{Shared} yearly=false"), 1.05, 2);
    }

    [Fact]
    public void The_calendar_tells_what_the_window_cannot()
    {
        var problem = OnGrid(TimeSpan.FromDays(1), Tables.Rows(300, t => (t % 7 == 5 ? 10 : 0) + 0.1 * Noise())).Under(1);
        Assert.InRange(Mae(problem, $"{Shared} window=2"), 0, 0.15);
        Assert.InRange(Mae(problem, $"{Shared} window=2 calendar=false"), 1, 3);
    }

    [Fact]
    public void A_covariate_may_act_through_a_curve()
    {
        var temperature = Tables.Rows(1000, _ => Noise());
        var table = Tables.Of(
            [Tables.Number("load"), Tables.Number("temperature", ColumnRole.Known)],
            new SeriesGroup(null, 0, [Array.ConvertAll(temperature, Math.Abs), temperature]));
        Assert.InRange(Mae(table.Under(), ""), 0, 0.12);
        Assert.InRange(Mae(table.Under(), "covariates=false"), 0.4, 0.7);
    }

    [Fact]
    public void Filled_targets_are_not_learned_from()
    {
        // Half the rows repeat the one before once filled. Learning that would halve the rise of 1 a row.
        var table = Tables.Wide(Tables.Rows(400, t => t % 20 >= 10 && t < 380 ? double.NaN : t));
        Assert.InRange(table.Under(1).Run("linear", "window=1 loss=l2").Forecast(table)[0], 400, 402);
    }

    private static double Mae(Problem problem, string settings) => problem.Run("linear", settings).Test["mae"].Value;

    private static Table OnGrid(TimeSpan step, double[] rows) =>
        new(new([Tables.Number("y")], new(StepUnit.Ticks, step.Ticks, new DateTime(2024, 1, 1))), [new(null, 0, [rows])]);

    private double Noise() => Normal.Sample(random, 0, 1);
}
