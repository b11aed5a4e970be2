using MathNet.Numerics.Distributions;

namespace Almanac.Series.Evaluation;

/// <summary>
/// Diebold and Mariano's test of equal accuracy, on two models' mean losses in consecutive spans of time. Forecasts
/// overlap only between neighbouring spans, so the variance takes in the covariance at lag one.
/// </summary>
internal static class PairedTest
{
    private const int LeastSpans = 5;

    /// <summary>The two-sided p-value, and whether the first model's loss is the lower. Null with too few spans.</summary>
    public static (double PValue, bool FirstIsBetter)? Run(IReadOnlyList<double?> first, IReadOnlyList<double?> second)
    {
        var differences = first.Zip(second, (a, b) => a - b).OfType<double>().ToList();
        var count = differences.Count;
        if (count < LeastSpans)
        {
            return null;
        }

        var mean = differences.Average();
        var variance = (Covariance(0) + 2 * Math.Max(0, Covariance(1))) / count;
        var statistic = mean == 0 ? 0 : Math.Abs(mean) / Math.Sqrt(variance);
        return (2 * StudentT.CDF(0, 1, count - 1, -Math.Min(statistic, 1e6)), mean < 0);

        double Covariance(int lag) => differences.Zip(differences.Skip(lag), (a, b) => (a - mean) * (b - mean)).Sum() / (count - 1);
    }
}
