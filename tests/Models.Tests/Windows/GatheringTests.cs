using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

/// <summary>The quicker ways of making a batch against the plain one. Those meant for a GPU run here on the CPU.</summary>
public class GatheringTests
{
    private const int Window = 9;

    [Theory]
    [InlineData(Fill.Previous)]
    [InlineData(Fill.Linear)]
    [InlineData(Fill.Zero)]
    public void Shared_and_resident_rows_give_the_same_windows(Fill fill)
    {
        using var scope = NewDisposeScope();
        var (problem, placement) = (Tables.Shops().Under(fill: fill), Placement.Of("cpu", doublePrecision: false));
        var source = WindowSource.Of(problem, Scaler.ZScore);
        Origin[] origins =
            [.. problem.TrainingOrigins(1), .. problem.TestOrigins.Reverse(), .. problem.TestOrigins.Where((_, i) => i % 11 == 0)];
        using var resident = new ResidentRows(source, placement);
        var (host, device) = (new Batch(source, origins, Window, placement, null), new Batch(source, origins, Window, placement, resident));
        Assert.Equal(host.History.Values(), device.History.Values());
        Assert.Equal(host.RecentTargets(4).Values(), device.RecentTargets(4).Values());
        Assert.Equal(host.Known.Values(), device.Known.Values());
        Assert.Equal(host.Truths().Values(), device.Truths().Values());

        var shared = host.Share();
        Assert.Equal(host.History.Values(), shared.Starts.SelectMany(start => shared.Values.narrow(0, start, Window).Values()));
        Assert.InRange(shared.Values.shape[0], 1, origins.Length * Window * (fill == Fill.Linear ? 0.99 : 0.4));
    }

    [Fact]
    public void A_device_computes_the_hosts_dropout_mask()
    {
        using var scope = NewDisposeScope();
        var dropout = new Dropout(0.3);
        var factors = Dropout.FactorsOnDevice(dropout.Draw(5, new TrainingPass(new Noise(1), 2)), 37, Placement.Like(ones(1)));
        Assert.Equal(dropout.Forward(ones(5, 37), new TrainingPass(new Noise(1), 2)).Values(), factors.Values());
    }
}
