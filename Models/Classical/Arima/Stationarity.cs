using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Almanac.Models.Classical;

/// <summary>The tests that decide how often to difference a series.</summary>
internal static class Stationarity
{
    private const double KpssAtFivePercent = 0.463, StrongSeason = 0.64;

    /// <summary>With fewer, the means of noise look like a season.</summary>
    private const int LeastSeasons = 4;

    public static bool Wanders(double[] rows) => Kpss(rows) > KpssAtFivePercent;

    public static bool IsSeasonal(double[] rows, int period) =>
        rows.Length >= LeastSeasons * period && SeasonalStrength(rows, period) > StrongSeason;

    /// <summary>The statistic of Kwiatkowski, Phillips, Schmidt and Shin against a constant level, with their short lag.</summary>
    public static double Kpss(double[] rows)
    {
        var (mean, lags) = (rows.Mean(), (int)(4 * Math.Pow(rows.Length / 100.0, 0.25)));
        var centred = Array.ConvertAll(rows, value => value - mean);
        var (sum, squaredSums, longRun) = (0.0, 0.0, TensorPrimitives.SumOfSquares<double>(centred));
        foreach (var value in centred)
        {
            sum += value;
            squaredSums += sum * sum;
        }

        for (var lag = 1; lag <= lags && lag < rows.Length; lag++)
        {
            longRun += 2 * (1 - lag / (lags + 1.0)) * TensorPrimitives.Dot<double>(centred.AsSpan(lag), centred.AsSpan(..^lag));
        }

        return longRun > 0 ? squaredSums / rows.Length / longRun : 0;
    }

    /// <summary>The share of the variance about a centred moving average that the mean of each phase explains.</summary>
    public static double SeasonalStrength(double[] rows, int period)
    {
        var half = period / 2;
        var detrended = new double[rows.Length - 2 * half];
        for (var i = 0; i < detrended.Length; i++)
        {
            var ends = period % 2 == 0 ? (rows[i] + rows[i + period]) / 2 : 0;
            detrended[i] = rows[i + half] - (TensorPrimitives.Sum<double>(rows.AsSpan(i, 2 * half + 1)) - ends) / period;
        }

        var means = detrended.Index().GroupBy(row => row.Index % period, row => row.Item).Select(phase => phase.Average()).ToArray();
        var variance = detrended.Variance();
        return variance > 0 ? 1 - detrended.Select((value, i) => value - means[i % period]).Variance() / variance : 0;
    }
}
