using static Almanac.Models.Tests.PlainLoops;

namespace Almanac.Models.Tests;

/// <summary>The forward passes of the networks that the papers compare with, against plain loops.</summary>
public class ComparedNetworkTests
{
    private const int Units = 4;

    [Theory]
    [InlineData(13, 2)]
    [InlineData(14, 3)]
    public void A_tcn_that_skips_rows_equals_one_that_dilates(int window, int levels)
    {
        var loops = new PlainLoops("tcn", $"window={window} hidden={Units}");
        var x = loops.Window;
        for (int level = 0, dilation = 1; level < levels; level++, dilation *= 2)
        {
            int[] taps = [-2 * dilation, -dilation, 0];
            var first = Relu(loops.Convolve($"block{level}.first", x, taps, Units));
            var second = Relu(loops.Convolve($"block{level}.second", first, taps, Units));
            x = Relu(Add(level == 0 ? loops.Convolve("shortcut", x, [0], Units) : x, second));
        }

        loops.AssertForecasts(loops.Dense("head", [.. x.Select(map => map[^1])]));
    }

    [Fact]
    public void Conv_lstm_encodes_segments_and_decodes_steps()
    {
        const int Rows = 4;
        var loops = new PlainLoops("conv-lstm", $"window={3 * Rows + 1} segments=3 hidden={Units}");
        var h = Many(Units, _ => new double[Rows]);
        var c = h;
        for (var start = 1; start < 3 * Rows; start += Rows)
        {
            var sums = loops.Convolve("encoder0", [.. loops.Window.Select(series => series[start..][..Rows]), .. h], [-1, 0, 1], 4 * Units);
            c = Many(Units, j =>
                Tables.Rows(Rows, t => Sigmoid(sums[Units + j][t]) * c[j][t] + Sigmoid(sums[j][t]) * Math.Tanh(sums[2 * Units + j][t])));
            h = Many(Units, j => Tables.Rows(Rows, t => Sigmoid(sums[3 * Units + j][t]) * Math.Tanh(c[j][t])));
        }

        double[] code = [.. h.SelectMany(map => map)];
        loops.AssertForecasts([.. loops.Lstm("decoder", [code, code], Units).SelectMany(state => loops.Dense("head", state))]);
    }

    [Fact]
    public void Malstm_fcn_joins_its_convolutions_and_its_lstm()
    {
        var loops = new PlainLoops("malstm-fcn", $"window=10 hidden={Units}");
        var maps = Excited("block0", Relu(loops.Convolve("block0", loops.Window, [-3, -2, -1, 0, 1, 2, 3, 4], Units)));
        maps = Excited("block1", Relu(loops.Convolve("block1", maps, [-2, -1, 0, 1, 2], 2 * Units)));
        maps = Relu(loops.Convolve("block2", maps, [-1, 0, 1], Units));

        var h = loops.Lstm("lstm", loops.Window, Units);
        var likeness = Many(2, t => [.. loops.Dense("attention.hidden", [.. h[t], .. h[1]]).Select(Math.Tanh)]);
        var alpha = Tables.Rows(2, t => Math.Exp(loops.Dense("attention.score", likeness[t])[0]));
        var context = Tables.Rows(Units, j => (alpha[0] * h[0][j] + alpha[1] * h[1][j]) / alpha.Sum());
        loops.AssertForecasts(loops.Dense("head", [.. maps.Select(map => map.Average()), .. context, .. h[1]]));

        double[][] Excited(string name, double[][] x)
        {
            var gates = loops.Dense($"{name}.excite", Relu(loops.Dense($"{name}.squeeze", [.. x.Select(map => map.Average())])));
            return Many(x.Length, channel => [.. x[channel].Select(value => value * Sigmoid(gates[channel]))]);
        }
    }

    [Fact]
    public void Var_mlp_adds_its_two_parts()
    {
        var loops = new PlainLoops("var-mlp", "window=5 ar-window=2");
        var rows = Tables.Rows(10, i => loops.Window[i % 2][i / 2]);
        var (change, rest) = (loops.Dense("var", rows[^4..]), loops.Dense("head", Relu(loops.Dense("dense", rows))));
        loops.AssertForecasts(Tables.Rows(4, i => loops.Window[i % 2][^1] + change[i] + rest[i]));
    }
}
