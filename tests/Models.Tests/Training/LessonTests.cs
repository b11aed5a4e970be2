using Almanac.Models.Layers;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

public class LessonTests
{
    /// <summary>With no learning this repeats the last value.</summary>
    private const string Still = "window=1 learning-rate=0 batch=500 weigh-series=true";

    [Theory]
    [InlineData("mae", "l1", 1)]
    [InlineData("mase", "l1", 1)]
    [InlineData("mse", "l2", 2)]
    public void Series_count_in_the_loss_as_they_do_in_the_metric(string metric, string loss, int power)
    {
        // Both series have a deviation of one scaled unit. The first moves by two units at every row, and the second at every fourth.
        var table = Tables.Wide(Tables.Rows(20, t => t % 2 * 2), Tables.Rows(20, t => t / 4 % 2 * 6));
        var (problem, host) = (new Problem(table, new(new(1, false)) { Split = "8,14", Metric = metric }), new ScriptedHost());
        problem.Run("lstnet-skip", $"{Still} loss={loss}", host);

        double[] units = metric == "mase" ? [1 / problem.Yardsticks[0, 0].NaiveError, 3 / problem.Yardsticks[0, 1].NaiveError] : [1, 3];
        var errors = Array.ConvertAll(units, unit => Math.Pow(2 * unit / units.Average(), power));
        Assert.Equal((7 * errors[0] + errors[1]) / 14, host.Epochs[0].Loss, 1e-5);
    }

    [Theory]
    [InlineData(8, 0.5, 0.5)]
    [InlineData(16, 0.75, 0.75)]
    [InlineData(8, 0, 0.125)]
    [InlineData(3, 0.5, 0.125)]
    public void A_stride_of_whole_periods_favours_origins_like_the_scored_ones(int stride, double focus, double share)
    {
        var problem = new Problem(Tables.Waves(1000), new(new(3, false)) { Split = "803,900", Stride = stride });
        var trial = new Trial(problem.Spec("gru", $"focus={focus}"), problem, new ScriptedHost());
        var origins = new Lesson(problem, trial.Source, trial.TrainingOrigins(1), trial.Configuration, seed: 1).Origins;
        Assert.Equal(trial.TrainingOrigins(1), origins.Distinct());
        Assert.Equal(share, origins.Average(origin => (problem.ValidationOrigins[0].Row - origin.Row) % Tables.Period == 0 ? 1 : 0), 0.01);
    }

    [Fact]
    public void Weight_decay_spares_the_weights_that_are_marked()
    {
        using var scope = NewDisposeScope();
        using var set = new WeightSet();
        set.Add("decaying", [1], (_, _) => 3);
        set.Add("lasting", [1], (_, _) => 3).Decays = false;
        set.Place(Placement.Of("cpu", doublePrecision: false));
        set.Start(default);
        using var optimizer = new Optimizer(set, Tables.Waves().Under().Spec("gru", "weight-decay=2").Configuration);
        optimizer.Step(0.125, 1);
        Assert.Equal([2.25f, 3], set.Flat.data<float>().ToArray());
    }
}
