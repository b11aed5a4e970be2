using Almanac.Models.Training;
using static Almanac.Models.Tests.Equations;

namespace Almanac.Models.Tests;

/// <summary>The forward pass against the paper's equations in plain loops, with weights that training has moved.</summary>
public class LstNetTests
{
    private const int Window = 6, Kernel = 2, Skip = 2, SecondSkip = 3, ArRows = 4;

    [Theory]
    [InlineData("lstnet-skip", "relu", "")]
    [InlineData("lstnet-skip", "tanh", "")]
    [InlineData("lstnet-attn", "relu", "dot")]
    [InlineData("lstnet-attn", "relu", "cosine")]
    [InlineData("lstnet-attn", "tanh", "mlp")]
    public void The_forecast_follows_the_equations(string model, string activation, string score)
    {
        var net = new Equations(
            model,
            $"window={Window} kernel={Kernel} skip={Skip} skip-2={SecondSkip} skip-hidden={Units} ar-window={ArRows} " +
            $"activation={activation} attention={score}");
        Func<double, double> update = activation == "relu" ? Relu : Math.Tanh;

        var x = net.Convolution("convolution", [.. Many(Kernel - 1, _ => new double[Targets]), .. net.History], Kernel);
        var h = net.Gru("gru", x, update);
        double[] Skipping(string name, int skip) => [.. net.Gru(name, x, update, skip)[^skip..].SelectMany(state => state)];
        if (score == "")
        {
            net.AssertForecast(net.Dense("head", [.. h[^1], .. Skipping("skip", Skip), .. Skipping("skip-2", SecondSkip)]), ArRows);
            return;
        }

        var alpha = Softmax(h.Select(state => score switch
        {
            "dot" => Dot(state, h[^1]),
            "cosine" => Dot(state, h[^1]) / Math.Max(1e-16, Math.Sqrt(Dot(state, state) * Dot(h[^1], h[^1]))),
            _ => net.Dense("attention.score", Tanh(net.Dense("attention.hidden", [.. state, .. h[^1]])))[0],
        }));
        net.AssertForecast(net.Dense("head", [.. Mix(h, alpha), .. h[^1]]), ArRows);
        Assert.Equal([5, 4, 3, 2, 1, 0], net.AssertAttention("lags", alpha).Select(weight => weight.ToLag));
    }

    [Fact]
    public void The_ar_penalty_counts_against_the_sum_of_the_errors()
    {
        // One plain step from "repeat the last value": the penalty's gradient is 2λW over the 144 × 2 training values.
        var problem = Tables.Waves().Under(lastStepOnly: true);
        double[] Coefficients(int penalty) => problem
            .Run("lstnet-skip", $"ar-window=2 ar-penalty={penalty} epochs=1 epoch-batches=1 optimizer=sgd learning-rate=0.1 clip=0")
            .Weights()["ar.weight"].ToDoubles();
        Trials.AssertClose([0, 0.1 * 2 * 72 / (144 * 2)], [.. Coefficients(0).Zip(Coefficients(72), (free, held) => free - held)], 1e-6);
    }

    [Theory]
    [InlineData("kernel=0", "convolution.weight")]
    [InlineData("skip=0", "skip.state-gates")]
    [InlineData("ar-window=0", "ar.weight")]
    public void An_ablation_has_no_weights_for_its_part(string setting, string weight)
    {
        var problem = Tables.Waves().Under();
        Assert.Contains(weight, problem.Run("lstnet-skip").Weights().Keys);
        Assert.DoesNotContain(weight, problem.Run("lstnet-skip", setting).Weights().Keys);
    }

    [Fact]
    public void The_network_learns_by_itself_without_the_ar_part()
    {
        var problem = Tables.Waves().Under();
        var alone = problem.Run("lstnet-skip", "ar-window=0 epochs=15 learning-rate=0.02");
        Assert.InRange((alone.Test["mae"] / problem.Run("naive").Test["mae"]).Value, 0, 0.15);
    }

    [Fact]
    public void On_a_gpu_the_default_grid_takes_the_cell_that_cudnn_runs()
    {
        var (model, shape) = (Catalogue.Find("lstnet-skip"), Tables.Waves().Under().Shape);
        Assert.Equal("tanh", model.Complete(model.DefaultGridOnGpu(shape)[0], shape).Values["activation"].Value);
        Assert.Equal(model.DefaultGrid(shape).Count, model.DefaultGridOnGpu(shape).Count);
    }

    [Fact]
    public void A_part_longer_than_the_window_is_refused() => Assert.Contains(
        "skip: needs 20, has 16",
        Assert.Throws<TrialFailedException>(() => Tables.Waves().Under().Run("lstnet-skip", "skip=20")).Message);
}
