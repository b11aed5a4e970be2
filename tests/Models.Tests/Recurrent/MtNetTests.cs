using static Almanac.Models.Tests.Equations;

namespace Almanac.Models.Tests;

public class MtNetTests
{
    private const int Block = 4, ArRows = 3;

    [Theory]
    [InlineData(3, 2, true)]
    [InlineData(2, 0, true)]
    [InlineData(2, 3, false)]
    [InlineData(0, 2, true)]
    public void The_forecast_follows_the_equations(int memories, int kernel, bool attends)
    {
        // With any memories, the window has a row too many for its blocks.
        var window = (memories + 1) * Block + Math.Min(1, memories);
        var net = new Equations(
            "mtnet", $"window={window} memories={memories} kernel={kernel} time-attention={attends} ar-window={ArRows} filters=5");
        var blocks = net.History[^((memories + 1) * Block)..].Chunk(Block).ToArray();

        var u = Encode("query", blocks[^1]);
        var p = Softmax(blocks[..^1].Select(x => Dot(u, Encode("memory", x))));
        var o = blocks[..^1].SelectMany((x, i) => Scale(p[i], Encode("context", x)));
        net.AssertForecast(net.Dense("head", [.. u, .. o]), ArRows);
        if (memories > 0)
        {
            (int?, int?)[] spans = [(15, 12), (11, 8), (7, 4)];
            Assert.Equal(spans[^memories..], net.AssertAttention("memory blocks", p).Select(block => (block.FromLag, block.ToLag)));
        }

        double[] Encode(string name, double[][] block)
        {
            var x = kernel > 0 ? net.Convolution($"{name}.convolution", block, kernel) : block;
            if (attends)
            {
                var alpha = Softmax(
                    x.Select(row => net.Times($"{name}.attention.score", Tanh(net.Dense($"{name}.attention.hidden", row)))[0]));
                x = [.. x.Select((row, t) => Scale(alpha.Length * alpha[t], row))];
            }

            return net.Gru($"{name}.gru", x, Relu)[^1];
        }
    }

    [Fact]
    public void Blocks_shorter_than_the_kernel_are_refused() => Assert.Contains(
        "needs 24, has 16",
        Assert.Throws<Training.TrialFailedException>(() => Tables.Waves().Under().Run("mtnet", "memories=7 kernel=3")).Message);
}
