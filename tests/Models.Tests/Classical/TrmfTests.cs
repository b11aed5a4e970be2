using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Almanac.Models.Tests;

public class TrmfTests
{
    [Fact]
    public void One_factor_of_one_series_forecasts_as_the_autoregression_of_statsmodels()
    {
        var table = Tables.Wide(Reference.Values["first"]);
        var result = table.Under(horizon: 2).Run("trmf", "window=4 lags=2 lambda=1e-6");
        Reference.AssertWithin(Reference.Values["autoregression"], result.Forecast(table), 0.02);
    }

    [Fact]
    public void Recovers_planted_factors_from_noisy_series_with_gaps()
    {
        const int Rows = 600, Gappy = 360;
        static double Planted(int series, int t) => Math.Cos(series) * Math.Sin(0.5 * t) + Math.Sin(series) * Math.Sin(0.17 * t);
        var random = new Random(9);
        double Seen(int series, int t) =>
            t < Gappy && random.Next(3) == 0 ? double.NaN : Planted(series, t) + Normal.Sample(random, 0, 0.2);
        var table = Tables.Wide([.. Enumerable.Range(0, 20).Select(series => Tables.Rows(Rows, t => Seen(series, t)))]);

        // The forecasts lie far nearer to the planted values than the noisy rows do.
        var forecast = table.Under(horizon: 5).Run("trmf", "window=40 rank=2").Forecast(table);
        Assert.InRange(forecast.Select((value, i) => value - Planted(i % 20, Rows + i / 20)).RootMeanSquare(), 0, 0.06);
    }
}
