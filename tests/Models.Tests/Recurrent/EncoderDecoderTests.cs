using static Almanac.Models.Tests.Equations;

namespace Almanac.Models.Tests;

public class EncoderDecoderTests
{
    private const int Window = 5;

    /// <param name="variant">0 for rnn-a.</param>
    [Theory]
    [InlineData(0, "separate", false)]
    [InlineData(0, "concatenated", true)]
    [InlineData(1, "separate", false)]
    [InlineData(1, "joint", true)]
    [InlineData(2, "separate", false)]
    [InlineData(3, "concatenated", false)]
    public void The_forecast_follows_the_equations(int variant, string multivariate, bool lastStepOnly)
    {
        var net = new Equations(
            variant == 0 ? "rnn-a" : "rnn-pi",
            $"window={Window} attention-units=4 variant={variant} multivariate={multivariate}",
            lastStepOnly);
        double[][][] encoded = multivariate == "joint"
            ? [Encode(0, net.History)]
            : [.. Enumerable.Range(0, Targets).Select(k => Encode(k, [.. net.History.Select(row => new[] { row[k] })]))];
        var joined = Many(Window, j => [.. encoded.SelectMany(states => states[j])]);
        var h = multivariate == "separate" ? encoded : [joined];

        var (state, y) = ((H: Tanh(net.Dense("start", joined[^1])), C: new double[Units]), net.History[^1]);
        var (forecast, firstAlpha) = (new List<double>(), new List<double[]>());
        for (var i = lastStepOnly ? 3 : 1; i <= 3; i++)
        {
            var alpha = Many(h.Length, k => Softmax(h[k].Select((row, j) => Energy($"attention.{k}", state.H, row, i + Window - (j + 1)))));
            state = net.LstmStep("decoder", [.. y, .. h.Zip(alpha, Mix).SelectMany(context => context)], state, peepholes: true);
            forecast.AddRange(y = net.Dense("head", state.H));
            firstAlpha.Add(alpha[0]);
        }

        net.AssertForecast([.. forecast]);
        net.AssertAttention(h.Length == 1 ? "lags" : "lags of y0", [.. Transpose([.. firstAlpha]).Select(steps => steps.Average())]);

        double[][] Encode(int k, double[][] x) =>
        [
            .. net.Lstm($"encoder.{k}.forward", x, peepholes: true).Zip(
                net.Lstm($"encoder.{k}.backward", x.Reverse(), peepholes: true).Reverse(), (ahead, back) => ahead.Concat(back).ToArray()),
        ];

        double Energy(string name, double[] s, double[] row, int distance) => variant switch
        {
            0 => net.Score(name, s, net.Times($"{name}.key", row)),
            _ when distance > Window => 0,
            1 => net.Score(name, s, Scale(net.Weights[$"{name}.pi"][distance - 1], net.Times($"{name}.key", row))),
            _ => net.Score(name, s, net.Times(
                $"{name}.key", Tables.Rows(row.Length, n => net.Weights[$"{name}.pi"][(distance - 1) * row.Length + n] * row[n]))),
        };
    }

    [Fact]
    public void Each_number_column_is_a_variable_and_the_categories_are_one()
    {
        var shops = Tables.Shops();
        Assert.Equal(
            ["lags of sales", "lags of returns", "lags of visits", "lags of categories", "lags of price"],
            shops.Under().Run("rnn-a", "multivariate=separate").Explain(shops).Select(attention => attention.Name));
    }

    [Fact]
    public void The_penalty_shrinks_every_weight_by_its_gradient()
    {
        var problem = Tables.Waves().Under();
        double[] After(string settings) => problem.Run("rnn-pi", $"epochs=1 epoch-batches=1 optimizer=sgd clip=0 {settings}").FlatWeights();
        var (start, free, held) = (After("learning-rate=0"), After("learning-rate=0.1"), After("learning-rate=0.1 penalty=0.5"));
        Trials.AssertClose(Add(free, Scale(-0.1, start)), held, 1e-6);
    }
}
