using static Almanac.Models.Tests.Equations;

namespace Almanac.Models.Tests;

public class ComparisonModelTests
{
    [Fact]
    public void The_gru_is_a_dense_layer_on_the_last_state()
    {
        var net = new Equations("gru", "window=5");
        net.AssertForecast(net.Dense("head", net.Gru("gru", net.History, Math.Tanh)[^1]));
    }

    [Fact]
    public void The_lstm_is_a_dense_layer_on_the_top_layer()
    {
        var net = new Equations("lstm", "window=5 layers=2", lastStepOnly: false);
        net.AssertForecast(net.Dense("head", net.Lstm("lstm.1", net.Lstm("lstm.0", net.History))[^1]));
    }

    [Fact]
    public void Luong_attention_weighs_the_states_before_the_last()
    {
        var net = new Equations("lstm-luong", "window=5");
        var h = net.Lstm("lstm.0", net.History);
        var alpha = Softmax(h[..^1].Select(state => Dot(state, net.Times("attention.query", h[^1]))));
        net.AssertForecast(net.Dense("head", Tanh(net.Times("join", [.. Mix(h[..^1], alpha), .. h[^1]]))));
        Assert.Equal([4, 3, 2, 1], net.AssertAttention("lags", alpha).Select(weight => weight.FromLag));
    }

    [Fact]
    public void Da_rnn_weighs_its_inputs_and_then_its_states()
    {
        var net = new Equations("da-rnn", "window=5");
        double[] Weigh(string name, double[][] rows, (double[] H, double[] C) by) =>
            Softmax(rows.Select(row => net.Score(name, [.. by.H, .. by.C], net.Times($"{name}.key", row))));

        var (x, alpha, h) = (net.History, new double[5][], new double[5][]);
        var state = (H: new double[Units], C: new double[Units]);
        for (var t = 0; t < x.Length; t++)
        {
            alpha[t] = Weigh("input-attention", Transpose(x), state);
            h[t] = (state = net.LstmStep("encoder", Tables.Rows(Targets, k => alpha[t][k] * x[t][k]), state)).H;
        }

        state = (new double[Units], new double[Units]);
        foreach (var y in x)
        {
            state = net.LstmStep("decoder", net.Dense("decoder-input", [.. y, .. Mix(h, Weigh("time-attention", h, state))]), state);
        }

        net.AssertForecast(net.Dense("head", [.. state.H, .. Mix(h, Weigh("time-attention", h, state))]));
        var inputs = net.AssertAttention("inputs", [.. Transpose(alpha).Select(rows => rows.Average())]);
        Assert.Equal(["y0", "y1"], inputs.Select(input => input.Label));
    }
}
