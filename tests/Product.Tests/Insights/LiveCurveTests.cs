using Almanac.Grains.Trials;

namespace Almanac.Product.Tests.Insights;

public class LiveCurveTests(TestSilos silos) : PlayedSlots(silos)
{
    [Fact]
    public async Task A_running_trials_curve_shows_before_its_first_checkpoint()
    {
        var id = await Start(Settings.Endless());
        var lease = await Next(id);

        await TrialOf(lease).Renew(lease.Trial.Attempt, new TrialProgress([new(1, 0.9, 0.8), new(2, 0.7, 0.6)], Seconds: 1));

        var curve = Assert.Single((await Silos.Client.GetTrialSummaryAsync(id, Wait.Token)).Curves);
        Assert.Equal(TrialState.Running, curve.State);
        Assert.Equal([new(1, 0.9, 0.8), new(2, 0.7, 0.6)], curve.Epochs);
        await Report(lease, Ending.Suspended);
    }
}
