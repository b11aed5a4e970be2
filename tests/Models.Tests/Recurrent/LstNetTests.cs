using Almanac.Models.Training;

namespace Almanac.Models.Tests;

/// <summary>The forward pass against the paper's equations in plain loops, with weights that training has moved.</summary>
public class LstNetTests
{
    private const int Window = 6, Kernel = 2, Units = 3, Skip = 2, ArRows = 4, Targets = 2;

    private Dictionary<string, double[]> weights;

    [Theory]
    [InlineData("lstnet-skip", "relu", "")]
    [InlineData("lstnet-skip", "tanh", "")]
    [InlineData("lstnet-attn", "relu", "dot")]
    [InlineData("lstnet-attn", "relu", "cosine")]
    [InlineData("lstnet-attn", "tanh", "mlp")]
    public void The_forecast_follows_the_equations(string model, string activation, string score)
    {
        var problem = Tables.Waves().Under(lastStepOnly: true);
        var spec = problem.Spec(
            model,
            $"window={Window} kernel={Kernel} hidden={Units} skip={Skip} skip-hidden={Units} ar-window={ArRows} " +
            $"activation={activation} attention={score} learning-rate=0.05");
        var result = problem.Run(spec with { DoublePrecision = true });
        weights = result.Weights().ToDictionary(array => array.Key, array => array.Value.ToDoubles());
        var (source, columns) = (new Trial(spec, problem, new ScriptedHost()).Source, problem.Table.Groups[0].Columns);
        var y = Many(Window, t => Tables.Rows(Targets, i => source.Scale(0, i).Apply(columns[i][^(Window - t)])));
        Func<double, double> update = activation == "relu" ? value => Math.Max(0, value) : Math.Tanh;

        double[][] padded = [.. Many(Kernel - 1, _ => new double[Targets]), .. y];
        double[] Patch(int t) => Tables.Rows(Targets * Kernel, i => padded[t + i % Kernel][i / Kernel]);
        var x = Many(Window, t => [.. Dense("convolution", Patch(t)).Select(value => Math.Max(0, value))]);
        var h = Gru("gru", x, 1, update);
        var dense = Dense("head", score == ""
            ? [.. h[^1], .. Gru("skip", x, Skip, update)[^Skip..].SelectMany(state => state)]
            : [.. Context(h, score), .. h[^1]]);
        var expected = Tables.Rows(
            Targets, i => source.Scale(0, i).Undo(dense[i] + Dense("ar", [.. y[^ArRows..].Select(row => row[i])])[0]));

        Assert.All(dense, value => Assert.True(Math.Abs(value) > 1e-3));
        Trials.AssertClose(expected, result.Forecast(problem.Table), 1e-10);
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

    private static double[][] Many(int count, Func<int, double[]> row) => [.. Enumerable.Range(0, count).Select(row)];

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private static double Dot(double[] a, double[] b) => Sum(a.Length, i => a[i] * b[i]);

    private double[] Dense(string name, double[] x) =>
        [.. weights[$"{name}.weight"].Chunk(x.Length).Zip(weights[$"{name}.bias"], (row, bias) => Dot(row, x) + bias)];

    private double[][] Gru(string name, double[][] x, int skip, Func<double, double> update)
    {
        double Times(double[] v, string matrix, int column) =>
            Sum(v.Length, i => v[i] * weights[$"{name}.{matrix}"][i * weights[$"{name}.{matrix}"].Length / v.Length + column]);

        var h = new double[x.Length][];
        for (var t = 0; t < x.Length; t++)
        {
            var before = t < skip ? new double[Units] : h[t - skip];
            double Gate(int j) => 1 / (1 + Math.Exp(
                -Times(x[t], "input-gates", j) - Times(before, "state-gates", j) - weights[$"{name}.gate-bias"][j]));
            h[t] = Tables.Rows(Units, j =>
            {
                var (r, u) = (Gate(j), Gate(Units + j));
                var c = update(Times(x[t], "input-candidate", j) + r * Times(before, "state-candidate", j)
                    + weights[$"{name}.candidate-bias"][j]);
                return (1 - u) * before[j] + u * c;
            });
        }

        return h;
    }

    private double[] Context(double[][] h, string score)
    {
        var alpha = Tables.Rows(h.Length, t => Math.Exp(score switch
        {
            "dot" => Dot(h[t], h[^1]),
            "cosine" => Dot(h[t], h[^1]) / Math.Max(1e-16, Math.Sqrt(Dot(h[t], h[t]) * Dot(h[^1], h[^1]))),
            _ => Dense("attention.score", [.. Dense("attention.hidden", [.. h[t], .. h[^1]]).Select(Math.Tanh)])[0],
        }));
        return Tables.Rows(Units, j => Sum(h.Length, t => alpha[t] * h[t][j]) / alpha.Sum());
    }
}
