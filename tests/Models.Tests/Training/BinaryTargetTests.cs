using Almanac.Models.Training;

namespace Almanac.Models.Tests;

public class BinaryTargetTests
{
    private const string Network = "lstnet-skip";

    [Theory]
    [InlineData("", false)]
    [InlineData("", true)]
    [InlineData("loss=l2", false)]
    [InlineData("scaler=global-max", false)]
    public void The_output_is_a_logit_and_the_loss_is_the_mean_over_targets_that_are_present(string settings, bool plain)
    {
        // With no learning the output is the last value, unscaled, plus the logit of three ones in five.
        // The training rows go from 1 to 1, 1 to 0, 0 to 0 and 0 to 1.
        var (table, host) = (Tables.Wide([1, 1, double.NaN, 0, 0, 1, 0, 1, 0, 1]), new ScriptedHost());
        var problem = table.Under(horizon: 1);
        var result = problem.Run(problem.Spec(Network, $"window=1 learning-rate=0 {settings}") with { DoublePrecision = plain }, host);

        var afterOne = 1 / (1 + Math.Exp(-1) * 2 / 3);
        double[] given = [afterOne, 1 - afterOne, 0.4, 0.6];
        Assert.Equal(given.Average(p => settings == "loss=l2" ? (1 - p) * (1 - p) : -Math.Log(p)), host.Epochs[0].Loss, 1e-6);
        Assert.Equal(afterOne, Assert.Single(result.Forecast(table)), 1e-6);
    }

    [Fact]
    public void A_masked_target_adds_nothing_to_the_cross_entropy()
    {
        var host = new ScriptedHost();
        Tables.Wide([0, 0, 0, 0, 0, 1, 0, 1, 0, 1], [0, 0, double.NaN, 0, double.NaN, 0, 0, 0, 0, 0])
            .Under(horizon: 1).Run(Network, "window=1 learning-rate=0", host);

        // Four zeros and a one at a rate of 1/6, and three zeros at the least rate.
        Assert.Equal(-(4 * Math.Log(5 / 6.0) + Math.Log(1 / 6.0) + 3 * Math.Log(1 - 1e-4)) / 8, host.Epochs[0].Loss, 1e-6);
    }

    [Fact]
    public void A_new_piece_gets_a_probability_for_a_key_that_its_window_never_sounds()
    {
        var result = Tables.Keys().Under().Run(Network, "window=4 epochs=12 learning-rate=0.03");
        var recent = Tables.Keys() with { Groups = [new("new", 0, [[1, 1, 1, 1], [0, 0, 0, 0], [0, 0, 0, 0]])] };
        Assert.All(result.Forecast(recent), probability => Assert.InRange(probability, double.Epsilon, 1));
    }

    [Theory]
    [MemberData(nameof(ConformanceTests.Networks), MemberType = typeof(ConformanceTests))]
    public void A_papers_grid_leaves_cross_entropy(string name)
    {
        var (model, shape) = (Catalogue.Find(name), Tables.Keys().Under().Shape);
        var grid = model.PaperGrid(shape);
        Assert.All([0, (int)grid.Count - 1], point =>
            Assert.Equal(TrainingParameters.CrossEntropy, model.Complete(grid[point], shape)[TrainingParameters.Loss]));
    }

    [Fact]
    public void Cross_entropy_is_refused_for_other_targets() => Assert.Contains(
        "0 or 1", Assert.Throws<TrialFailedException>(() => Tables.Waves().Under().Run(Network, "loss=cross-entropy")).Message);
}
