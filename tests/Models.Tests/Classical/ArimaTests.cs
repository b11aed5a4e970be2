using Almanac.Models.Classical;
using Almanac.Series.Evaluation;
using MathNet.Numerics.Distributions;

namespace Almanac.Models.Tests;

public class ArimaTests
{
    private const string Arma = "p=1 d=0 q=1 seasonal-p=0 seasonal-d=0 seasonal-q=0";

    public static TheoryData<string, string> Cases => new()
    {
        { "arma", Arma },
        { "airline", "p=0 d=1 q=1 seasonal-p=0 seasonal-d=1 seasonal-q=1" },
        { "sari", "p=2 d=1 q=0 seasonal-p=1 seasonal-d=0 seasonal-q=0" },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Estimates_near_the_maximum_likelihood_of_statsmodels(string name, string orders)
    {
        var process = Identify(orders, Reference.Values[name]);
        Reference.AssertWithin(Reference.Values[$"{name}-ar"], process.Ar, 0.02);
        Reference.AssertWithin(Reference.Values[$"{name}-ma"], process.Ma, 0.02);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Forecasts_from_a_window_as_the_Kalman_filter_of_statsmodels_does(string name, string orders)
    {
        var (own, window, weights) = (Identify(orders, Reference.Values[name]), Reference.Values[name][^14..], new double[6 * 15]);
        new ArimaProcess(own.Differences, Reference.Values[$"{name}-ar"], Reference.Values[$"{name}-ma"], own.Mean)
            .WriteWeights(14, new Horizon(6, LastStepOnly: false), weights);
        Reference.AssertWithin(
            Reference.Values[$"{name}-forecast"],
            [.. weights.Chunk(15).Select(step => window[^1] + step[0] + step[1..].Zip(window, (a, b) => a * b).Sum())],
            1e-4);
    }

    [Theory]
    [InlineData("arma")]
    [InlineData("airline")]
    [InlineData("sari")]
    public void Tests_for_differences_as_statsmodels_does(string name) => Reference.AssertWithin(
        Reference.Values[$"{name}-tests"],
        [Stationarity.Kpss(Reference.Values[name]), Stationarity.SeasonalStrength(Reference.Values[name], 4)],
        1e-5);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Finds_the_planted_differences_and_a_process_near_the_planted_one(string name, string orders)
    {
        var (planted, found) = (Identify(orders, Reference.Values[name]), Identify("", Reference.Values[name]));
        Assert.Equal(planted.Differences, found.Differences);
        Reference.AssertWithin(Response(planted), Response(found), 0.15);
    }

    [Fact]
    public void Pools_groups_and_skips_gaps()
    {
        var rows = Reference.Values["arma"];
        var (whole, pieces) = (Identify(Arma, rows), Identify(Arma, [double.NaN, .. rows[..200]], [.. rows[200..], .. Gap(300)]));
        Reference.AssertWithin([.. whole.Ar, .. whole.Ma], [.. pieces.Ar, .. pieces.Ma], 0.05);

        static IEnumerable<double> Gap(int count) => Enumerable.Repeat(double.NaN, count);
    }

    [Fact]
    public void Carries_a_drift_on()
    {
        var (random, level) = (new Random(8), 0.0);
        var table = Tables.Wide(Tables.Rows(500, _ => level += Normal.Sample(random, 1, 0.1)));
        Reference.AssertWithin([level + 20], table.Under(20, lastStepOnly: true).Run("arima", "period=1").Forecast(table), 0.5);
    }

    private static ArimaProcess Identify(string orders, params double[][] groups)
    {
        var model = new Arima();
        return Arima.Identify(groups, model.WithDefaults(Trials.Settings(model, $"window=14 period=4 drift=false {orders}")), () => true);
    }

    /// <summary>The errors after one impulse, in which different orders of nearly one process agree.</summary>
    private static double[] Response(ArimaProcess process)
    {
        var errors = new double[10];
        (process with { Mean = 0 }).WriteErrors([1, .. new double[9]], [.. errors.Select(_ => true)], errors);
        return errors;
    }
}
