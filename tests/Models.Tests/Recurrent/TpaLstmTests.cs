using static Almanac.Models.Tests.Equations;

namespace Almanac.Models.Tests;

public class TpaLstmTests
{
    private const int Window = 6, ArRows = 3;

    public static MatrixTheoryData<string, string> Ablations =>
        new(["position", "filter", "without-cnn"], ["sigmoid", "softmax", "concat"]);

    [Theory]
    [MemberData(nameof(Ablations))]
    public void The_forecast_follows_the_equations(string attention, string weighting)
    {
        var net = new Equations(
            "tpa-lstm", $"window={Window} layers=2 filters=4 ar-window={ArRows} attention={attention} weighting={weighting}");
        var states = net.Lstm("lstm.1", net.Lstm("lstm.0", net.History));
        var (rows, h) = (Transpose(states[..^1]), states[^1]);
        rows = attention == "without-cnn" ? rows : [.. rows.Select(row => net.Times("filters", row))];
        rows = attention == "filter" ? Transpose(rows) : rows;

        double[] v = [.. rows.SelectMany(row => row)];
        if (weighting != "concat")
        {
            var scores = rows.Select(row => Dot(row, net.Times("attention", h)));
            var alpha = weighting == "softmax" ? Softmax(scores) : [.. scores.Select(Sigmoid)];
            var (layer, last) = attention == "filter" ? ("filters", "filter 4") : ("units", "unit 3");
            Assert.Equal(last, net.AssertAttention(layer, alpha)[^1].Label);
            v = Mix(rows, alpha);
        }

        net.AssertForecast(net.Dense("head", Add(net.Times("state", h), net.Times("context", v))), ArRows);
    }

    [Fact]
    public void The_spectrum_is_the_mean_magnitude_of_the_filters_fourier_transforms()
    {
        var net = new Equations("tpa-lstm", $"window={Window}");
        var spectrum = Tables.Rows(Window / 2, k => net.Weights["filters"].Chunk(Window - 1).Average(filter => double.Hypot(
            Dot(filter, Tables.Rows(Window - 1, t => Math.Cos(2 * Math.PI * (k + 1) * t / Window))),
            Dot(filter, Tables.Rows(Window - 1, t => Math.Sin(2 * Math.PI * (k + 1) * t / Window))))));
        Assert.Equal([6, 3, 2], net.AssertAttention("filter spectrum", spectrum).Select(point => point.Period));
    }
}
