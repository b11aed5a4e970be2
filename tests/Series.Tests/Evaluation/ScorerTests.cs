using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Evaluation;

/// <summary>Rows 0 to 3 train, row 4 validates, and the rest are scored one step ahead.</summary>
public class ScorerTests
{
    // In training, the first has mean 2, deviation 1 and steps of 2; the second mean 20, deviation 10 and steps of 20/3.
    private static readonly double[][] Truths = [[1, 3, 1, 3, 0, 2, 4, 6], [10, 10, 30, 30, 0, 10, 20, 30]];

    // Errors of 1, 0, 2 and of 10, 10, 0.
    private static readonly double[][] Guesses = [[3, 4, 8], [20, 10, 30]];

    private static readonly Protocol OneStep = new(new Horizon(1, LastStepOnly: false)) { Split = "4,5" };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Every_metric_has_its_value_for_columns_and_for_groups(bool wide)
    {
        var scores = Score(wide ? Wide(TimeGrid.RowNumbers, Truths) : Grouped(TimeGrid.RowNumbers, Truths), OneStep, Guesses);

        // The pooled truths have mean 12, and lie 10, 8, 6, 2, 8 and 18 from it.
        Close(23 / 6.0, scores["mae"]);
        Close(205 / 6.0, scores["mse"]);
        Close(Math.Sqrt(205 / 6.0), scores["rmse"]);
        Close(Math.Sqrt(205 / 592.0), scores["rse"]);
        Close(23 / 52.0, scores["rae"]);
        Close((10 / Math.Sqrt(8 * 14) + 0.5) / 2, scores["corr"]);
        Close(200 * (1 / 5.0 + 2 / 14.0 + 10 / 30.0 + 10 / 30.0) / 6, scores["smape"]);
        Close((0.5 + 1) / 2, scores["mase"]);
        Assert.DoesNotContain("f1", scores.Keys);
    }

    [Fact]
    public void The_standard_scale_measures_in_training_deviations()
    {
        var scores = Score(Wide(TimeGrid.RowNumbers, Truths), OneStep with { ScoreScale = ScoreScale.Standard }, Guesses);

        // The truths become 0, 2, 4 and -1, 0, 1, with mean 1; the errors 1, 0, 2 and 1, 1, 0.
        Close(5 / 6.0, scores["mae"]);
        Close(7 / 6.0, scores["mse"]);
        Close(Math.Sqrt(7 / 16.0), scores["rse"]);
        Close(5 / 8.0, scores["rae"]);
        Close(0.75, scores["mase"]);
    }

    [Fact]
    public void A_missing_truth_is_not_scored_unless_gaps_are_zeros()
    {
        var table = Wide(TimeGrid.RowNumbers, Truths[0], [10, 10, 30, 30, 0, Gap, 20, 30]);
        var masked = Score(table, OneStep, Guesses[0], [Gap, 10, 30]);
        Close(13 / 5.0, masked["mae"]);
        Close(13 / 50.4, masked["rae"]);
        Close((0.5 + 0.75) / 2, masked["mase"]);
        Close(33 / 6.0, Score(table, OneStep with { Fill = Fill.Zero }, Guesses)["mae"]);
    }

    [Fact]
    public void Undefined_metrics_are_null()
    {
        var scores = Score(Wide(TimeGrid.RowNumbers, Values(8, _ => 0.1)), OneStep, [0.1, 0.1, 0.4]);
        Assert.Equal(
            ["corr", "mase", "rae", "rse"], scores.Where(score => score.Value is null).Select(score => score.Key).Order());
        Close(0.1, scores["mae"]);
    }

    [Fact]
    public void A_constant_series_is_left_out_of_the_averages_over_series()
    {
        var scores = Score(Wide(TimeGrid.RowNumbers, Values(8, _ => 0), Truths[1]), OneStep, [0, 0, 0], Guesses[1]);
        Close(0.5, scores["corr"]);
        Close(1, scores["mase"]);
        Close(200 * (2 / 3.0) / 6, scores["smape"]);
    }

    [Fact]
    public void Mase_is_scaled_at_the_shortest_period()
    {
        var values = Values(200, t => 10 * (t % 4) + 0.5 * t);
        var problem = new Problem(Wide(TimeGrid.RowNumbers, values), OneStep with { Split = "0.6,0.8" });
        Close(3 / 2.0, Forecasts.Score(problem, (origin, _, _) => values[origin.Row + 1] + 3)["mase"]);
    }

    [Theory]
    [InlineData(false, 299 * 2)]
    [InlineData(true, 300)]
    public void The_last_partial_batch_counts(bool lastStepOnly, int scored)
    {
        var protocol = new Protocol(new Horizon(2, lastStepOnly)) { Split = "50,100", Stride = 1 };
        var problem = new Problem(Wide(TimeGrid.RowNumbers, Values(400, t => t)), protocol);
        var scores = Forecasts.Score(problem, (origin, step, _) =>
            origin.Row + problem.Horizon.FirstStep + step is var row && row == 399 ? row + 60 : row);
        Close(60.0 / scored, scores["mae"]);
    }

    [Fact]
    public void Zero_one_targets_are_scored_as_probabilities()
    {
        var table = Wide(TimeGrid.RowNumbers, [0, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0]);
        var scores = Score(table, OneStep, [0.9, 0.6, 0.4, 0.2, 0.7, 0.1]);
        Close(2 / 3.0, scores["precision"]);
        Close(2 / 4.0, scores["recall"]);
        Close(4 / 7.0, scores["f1"]);
        Close(-Math.Log(0.9 * 0.6 * 0.4 * 0.2 * 0.3 * 0.9) / 6, scores["nll"]);

        var silent = Score(table, OneStep, new double[6]);
        Assert.Null(silent["precision"]);
        Assert.NotNull(silent["nll"]);
    }

    [Fact]
    public void A_forecast_that_is_not_a_number_is_refused() =>
        Assert.Throws<NotFiniteNumberException>(() => Score(Wide(TimeGrid.RowNumbers, Truths[0]), OneStep, [1, Gap, 1]));

    [Fact]
    public void Metrics_where_higher_is_better_are_turned_round()
    {
        var scores = new Dictionary<string, double?> { ["corr"] = 0.5, ["mae"] = 2, ["rse"] = null };
        Assert.Equal([-0.5, 2, null], scores.Keys.Select(metric => Metrics.Loss(metric, scores)));
    }

    private static Dictionary<string, double?> Score(Table table, Protocol protocol, params double[][] guesses) =>
        Forecasts.Score(new Problem(table, protocol), (origin, _, target) => guesses[origin.Group + target][origin.Row - 4]);

    private static void Close(double expected, double? actual) => Assert.Equal(expected, actual ?? double.NaN, 1e-12);
}
