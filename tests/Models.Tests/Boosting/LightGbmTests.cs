using Almanac.Models.Boosting;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using Almanac.Series.Windows;

namespace Almanac.Models.Tests;

public class LightGbmTests
{
    private const string Name = "lightgbm", Grown = "trees=200";

    [Fact]
    public void Trees_learn_what_no_linear_fit_can()
    {
        // The target is the covariate's distance from a half. Without that, the best MAE is 0.125.
        var random = new Random(1);
        var x = Tables.Rows(2000, _ => random.NextDouble());
        var y = Tables.Rows(2000, row => Math.Abs(x[row] - 0.5));
        var table = Tables.Of([Tables.Number("y"), Tables.Number("x", ColumnRole.Known)], new SeriesGroup(null, 0, [y, x]));
        Assert.InRange(table.Under().Run(Name, Grown).Test["mae"].Value, 0, 0.03);
        Assert.InRange(table.Under().Run(Name, "trees=1 learning-rate=0.001").Test["mae"].Value, 0.1, 0.15);
    }

    [Fact]
    public void A_trend_carries_on_past_every_value_seen()
    {
        static double Value(int row) => 2 * row + 30 * Math.Sin(2 * Math.PI * row / Tables.Period);
        var table = Tables.Wide(Tables.Rows(300, Value));
        var forecast = table.Under(horizon: 20).Run(Name, $"{Grown} window=40").Forecast(table);
        Trials.AssertClose(Tables.Rows(20, step => Value(300 + step)), forecast, 1e-3);
    }

    [Theory]
    [InlineData("mae", 0, 0.05)]
    [InlineData("rmse", 2, 0.4)]
    public void Mostly_zeros_are_forecast_by_their_median_or_their_mean_as_the_metric_asks(string metric, double expected, double tolerance)
    {
        var random = new Random(1);
        var table = Tables.Wide(Tables.Rows(3000, _ => random.Next(5) == 0 ? 10 : 0));
        var result = new Problem(table, new(new(8, false)) { Metric = metric }).Run(Name, Grown);
        Assert.Equal(expected, result.Forecast(table).Average(), tolerance);
    }

    [Theory]
    [InlineData(7, 4)]
    [InlineData(11, 27)]
    public void A_holiday_is_learned_whether_it_keeps_its_date_or_its_weekday(int month, int day)
    {
        // Sales fall from about 100 to 40 on the fourth of July and on November's fourth Thursday.
        var (first, random) = (new DateTime(2005, 1, 1), new Random(1));
        static bool IsHoliday(DateTime date) =>
            date is { Month: 7, Day: 4 } or { Month: 11, Day: >= 22 and <= 28, DayOfWeek: DayOfWeek.Thursday };
        var rows = (new DateTime(2014, month, day) - first).Days - 1;
        var sales = Tables.Rows(rows, row => (IsHoliday(first.AddDays(row)) ? 40 : 100) + 4 * random.NextDouble() - 2);
        var daily = new Schema([Tables.Number("sales")], new TimeGrid(StepUnit.Ticks, TimeSpan.TicksPerDay, first));
        var table = new Table(daily, [new SeriesGroup(null, 0, [sales])]);
        var forecast = table.Under().Run(Name, $"{Grown} loss=l2 leaf-rows=5 learning-rate=0.1").Forecast(table);
        Assert.Equal([100, 40, 100], forecast, (a, b) => Math.Abs(a - b) < 10);
    }

    [Fact]
    public void Many_targets_inform_each_other_through_their_mean()
    {
        // Each is one signal under heavy noise. Alone, a series cannot do better than an RMSE of 1.19; the noise itself is 1.
        var (random, common) = (new Random(1), 0.0);
        double Noise() => Math.Sqrt(12) * (random.NextDouble() - 0.5);
        var signal = Tables.Rows(1000, _ => common = 0.95 * common + 0.4 * Noise());
        var table = Tables.Wide([.. Enumerable.Range(0, 20).Select(_ => signal.Select(value => value + Noise()).ToArray())]);
        Assert.InRange(table.Under(horizon: 1).Run(Name, "loss=l2").Test["rmse"].Value, 1, 1.13);
    }

    [Fact]
    public void Keys_that_take_turns_are_forecast_with_confidence() =>
        Assert.InRange(Tables.Keys().Under().Run(Name, Grown).Test["nll"].Value, 0, 0.1);

    [Fact]
    public void Scored_from_one_phase_it_still_forecasts_from_every_other()
    {
        var table = Tables.Waves(800);
        var problem = new Problem(table, new(new(Tables.Period, false)) { Split = "480,640", Stride = Tables.Period, Metric = "mae" });
        var trial = new Trial(problem.Spec(Name, "trees=30 samples=1000"), problem, new ScriptedHost());
        var forecaster = (BoostedForecaster)Catalogue.Find(Name).Fit(trial).Forecaster;
        Assert.Equal(new Phase(0, Tables.Period - 1), forecaster.Choice.Phase);
        Origin[] others = [.. Enumerable.Range(640, 140).Where(row => (row + 1) % Tables.Period != 0).Select(row => new Origin(0, row))];
        Assert.InRange(trial.Score(forecaster, others)["mae"].Value, 0, 1.3 * trial.Score(forecaster, problem.TestOrigins)["mae"].Value);
    }

    [Fact]
    public void A_refit_learns_from_the_newest_rows_with_as_many_trees_as_validation_kept()
    {
        // The covariate is large only in the test rows, and then it lifts the target.
        var random = new Random(1);
        var x = Tables.Rows(1001, row => row >= 800 && row % 5 == 0 ? 1 : 0.1 * random.NextDouble());
        var y = Tables.Rows(1001, row => (x[row] == 1 ? 10 : Math.Abs(x[row] - 0.05) * 20) + random.NextDouble());
        y[^1] = double.NaN;
        var table = Tables.Of([Tables.Number("y"), Tables.Number("x", ColumnRole.Known)], new SeriesGroup(null, 0, [y, x]));
        var (first, second) = FitAndRefit(table.Under(horizon: 1), "trees=1000 learning-rate=0.1 loss=l2");

        Assert.InRange(first.Trees, 10, 500);
        Assert.Equal(first.Trees, second.Trees);
        Assert.Equal(10.5, second.Next, 1.0);
        Assert.NotInRange(first.Next, 8, 13);
    }

    [Fact]
    public void A_refit_that_meets_new_labels_starts_from_the_same_guess()
    {
        var wave = Tables.Rows(242, row => 10 * Math.Sin(2 * Math.PI * row / Tables.Period));
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Category("sky", ColumnRole.Past, "sun", "rain", "snow", "hail")],
            new SeriesGroup(null, 0, [wave, Tables.Rows(242, row => row % (row < 200 ? 2 : 4))]));
        var (first, second) = FitAndRefit(table.Under(horizon: 1), "trees=1 linear=false");
        Assert.Equal(10, first.Next, 0.01);
        Assert.Equal(10, second.Next, 0.01);
    }

    private static (Outcome First, Outcome Second) FitAndRefit(Problem problem, string settings)
    {
        var (model, trial) = (Catalogue.Find(Name), new Trial(problem.Spec(Name, settings), problem, new ScriptedHost()));
        var first = model.Fit(trial).Forecaster;
        var saved = new SavedModel(trial.Configuration, trial.Source.Transform, problem.Horizon, first.Weights());
        var again = new Trial(trial.Spec, problem.WithAllRows(), new ScriptedHost());
        return (Of(first, trial.Source), Of(model.Refit(again, new(saved, problem, 0, 0)).Forecaster, again.Source));

        Outcome Of(Forecaster forecaster, WindowSource source)
        {
            var forecast = new double[1];
            forecaster.Forecast(source, [new(0, problem.Splits[0].End - 1)], forecast);
            return new(((BoostedForecaster)forecaster).Trees.Count, forecast[0]);
        }
    }

    /// <param name="Next">The forecast of the row after the last.</param>
    private sealed record Outcome(int Trees, double Next);
}
