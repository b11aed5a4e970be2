using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Almanac.Models.Smoothing;

/// <summary>Searches over parameters that lie between 0 and 1.</summary>
internal static class Shares
{
    private const double Tolerance = 1e-4, FirstStep = 0.25;
    private const int MostEvaluations = 200;

    /// <summary>By Nelder and Mead's method, over angles whose squared sines are the shares, so that both ends can be reached.</summary>
    /// <param name="loss">Not negative, since the tolerance is relative.</param>
    public static (double[] Shares, double Loss) Minimise(Func<double[], double> loss, double[] start)
    {
        var best = (Shares: start, Loss: double.MaxValue);
        var objective = ObjectiveFunction.Value(angles =>
        {
            var shares = Array.ConvertAll(angles.ToArray(), angle => Math.Sin(angle) * Math.Sin(angle));
            var value = loss(shares);
            best = value < best.Loss ? (shares, value) : best;
            return double.IsFinite(value) ? value : double.MaxValue;
        });
        try
        {
            var first = CreateVector.Dense(Array.ConvertAll(start, share => Math.Asin(Math.Sqrt(share))));
            NelderMeadSimplex.Minimum(objective, first, CreateVector.Dense(start.Length, FirstStep), Tolerance, MostEvaluations);
        }
        catch (MaximumIterationsException)
        {
            // The best point so far serves.
        }

        return best;
    }
}
