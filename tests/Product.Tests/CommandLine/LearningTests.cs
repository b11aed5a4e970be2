namespace Almanac.Product.Tests.CommandLine;

/// <summary>LSTNet on real data, with a fixed number of epochs so that the machine's speed plays no part.</summary>
public sealed class LearningTests : IDisposable
{
    private const string Protocol = "--json --last-step-only --split 0.6,0.8 --stride 1 --metric rse";

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task It_is_as_good_as_its_paper_on_exchange_rates()
    {
        var exit = await shell.Run(
            $"forecast {Protocol} --horizon 3 --models lstnet-skip --set epochs=5", PublicData.File("exchange-rate.txt.gz"));

        Assert.InRange((double)exit.Json["best"]["test"]["rse"], 0.015, 0.025);
    }

    [Fact]
    public async Task It_beats_autoregression_on_solar_power()
    {
        // Without averaged weights, its test score after a few epochs swings by a tenth from seed to seed.
        var exit = await shell.Run(
            $"forecast {Protocol} --horizon 24 --models ar,lstnet-skip --set epochs=8 --set averaging=0.999 --set ar.window=144,288",
            PublicData.File("solar-12-of-137.csv"));

        var best = exit.Json["leaderboard"].AsArray().DistinctBy(row => (string)row["model"]).ToList();
        Assert.Equal(["lstnet-skip", "ar"], best.Select(row => (string)row["model"]));
        Assert.InRange((double)best[0]["test"]["rse"] / (double)best[1]["test"]["rse"], 0, 0.95);
    }
}
