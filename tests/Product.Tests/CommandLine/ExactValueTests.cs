using System.Text.Json.Nodes;

namespace Almanac.Product.Tests.CommandLine;

/// <summary>Published protocols, against values computed independently with NumPy.</summary>
public sealed class ExactValueTests : IDisposable
{
    private const string Days = "--horizon 24 --stride 24 --split 2013-01-01,2014-01-01 --metric rmse";

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData(3, 0.017122, 0.012719, 0.976078)]
    [InlineData(6, 0.023829, 0.018741, 0.967902)]
    [InlineData(12, 0.032939, 0.026550, 0.952627)]
    [InlineData(24, 0.043360, 0.036443, 0.933134)]
    public async Task Naive_on_exchange_rates(int horizon, double rse, double rae, double corr)
    {
        var test = await TestScores(
            "exchange-rate.txt.gz", $"--horizon {horizon} --last-step-only --split 0.6,0.8 --stride 1 --metric rse --models naive");

        Assert.Equal(rse, (double)test["naive"]["rse"], 6);
        Assert.Equal(rae, (double)test["naive"]["rae"], 6);
        Assert.Equal(corr, (double)test["naive"]["corr"], 6);
    }

    [Fact]
    public async Task Naive_on_Beijing_pollution()
    {
        var test = await TestScores(
            "beijing-pm25.csv",
                $"--time year,month,day,hour --ignore No --target pm2.5 --from 2010-01-02 --fill zero {Days} --models naive");

        Assert.Equal(80.5477, (double)test["naive"]["rmse"], 4);
        Assert.Equal(0.860844, (double)test["naive"]["rse"], 6);
        Assert.Equal(0.673566, (double)test["naive"]["corr"], 6);
    }

    [Fact]
    public async Task Baselines_on_New_England_demand()
    {
        var test = await TestScores(
            "iso-ne.csv",
            $"--time date,hour --ignore year,month,day,weekday --target demand {Days} " +
            "--models naive,average,seasonal-naive --set average.window=24 --set period=8736");

        Assert.Equal(2823.351, (double)test["naive"]["rmse"], 3);
        Assert.Equal(1.052562, (double)test["naive"]["rse"], 6);
        Assert.Equal(0.533032, (double)test["naive"]["corr"], 6);
        Assert.Equal(2363.066, (double)test["average"]["rmse"], 3);
        Assert.Equal(1654.382, (double)test["seasonal-naive"]["rmse"], 3);
    }

    [Fact]
    public async Task Naive_on_polyphonic_music()
    {
        var test = await TestScores("musedata.csv.gz", "--split-column part --warm-up 16 --horizon 1 --stride 1 --models naive");

        Assert.Equal(0.55403, (double)test["naive"]["f1"], 5);
    }

    private async Task<Dictionary<string, JsonNode>> TestScores(string file, string options) =>
        (await shell.Run($"forecast --json {options}", PublicData.File(file))).Json["leaderboard"].AsArray()
            .ToDictionary(row => (string)row["model"], row => row["test"]);
}
