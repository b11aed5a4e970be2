using System.Numerics.Tensors;
using Almanac.Models.Linear;
using MathNet.Numerics;

namespace Almanac.Models.Classical;

/// <summary>
/// Fits a seasonal ARMA to differenced rows by least squares on its one-step errors, taking the rows before each group as its mean.
/// The Levenberg-Marquardt loop is written out because a trial must be able to stop it and keep what it has.
/// </summary>
internal sealed class ArmaEstimator(DifferencedSeries series, int period, Func<bool> proceed)
{
    /// <summary>The most numbers held for a row: its derivatives, its errors and its differences.</summary>
    public const int ValuesPerRow = 24;

    private const int MostIterations = 50;
    private const double Nudge = 1e-6, MostCorrelation = 0.999, FirstDamping = 0.01, MostDamping = 1e4;

    /// <summary>A smaller fall in AICc ends a fit.</summary>
    private const double LeastGain = 0.01;

    /// <summary>Errors below single precision are all alike, so that an exact fit is judged by its size.</summary>
    private const double LeastVariance = 1e-14;

    private readonly int rows = series.Rows, observed = series.Observed;
    private readonly double mean = series.Mean;
    private readonly List<double[]> slopes = [];

    /// <param name="orders">p, q, and the seasonal p and q.</param>
    public (ArimaProcess Process, double Aicc) Estimate(int[] orders, bool hasConstant)
    {
        var (free, errors, damping) = (new double[orders.Sum()], new double[rows], FirstDamping);
        var (deviance, gain) = (Deviance(Process(free), errors), double.PositiveInfinity);
        for (var iteration = 0; iteration < MostIterations && free.Length > 0 && gain > LeastGain && proceed(); iteration++)
        {
            var (curvature, descent) = Linearise(free, errors, Process);
            for (gain = 0; gain <= 0 && damping < MostDamping; damping *= gain > 0 ? 0.2 : 10)
            {
                var next = Step(free, curvature, descent, damping);
                var reached = Deviance(Process(next), errors);
                (free, gain, deviance) = reached < deviance ? (next, deviance - reached, reached) : (free, 0, deviance);
            }
        }

        var size = free.Length + (hasConstant ? 2 : 1);
        return (Process(free), observed > size + 1 ? deviance + 2.0 * size * observed / (observed - size - 1) : double.PositiveInfinity);

        ArimaProcess Process(double[] values)
        {
            Polynomial Factor(int index, int lag) => Stable(values.AsSpan(orders[..index].Sum(), orders[index]), lag);
            var (ar, ma) = (Factor(0, 1) * Factor(2, period), Factor(1, 1) * Factor(3, period));
            return new(series.Operator.Coefficients, ar.Coefficients, ma.Coefficients, hasConstant ? mean : 0);
        }
    }

    /// <summary>Any numbers, read as partial autocorrelations, give a polynomial whose roots lie outside the unit circle.</summary>
    private static Polynomial Stable(ReadOnlySpan<double> free, int lag)
    {
        var coefficients = new double[free.Length * lag + 1];
        coefficients[0] = 1;
        for (var order = 1; order <= free.Length; order++)
        {
            var (correlation, before) = (MostCorrelation * Math.Tanh(free[order - 1]), coefficients.ToArray());
            for (var i = 1; i <= order; i++)
            {
                coefficients[i * lag] -= correlation * before[(order - i) * lag];
            }
        }

        return new Polynomial(coefficients);
    }

    private static double[] Step(double[] free, Matrix curvature, double[] descent, double damping)
    {
        var (system, step) = (new Matrix(free.Length, free.Length), descent.ToArray());
        curvature.CopyTo(system);
        Ridge.Factor(system, Ridge.Penalty(damping * curvature.Trace() / free.Length, 0), firstPenalised: 0);
        Cholesky.Solve(system, step);
        TensorPrimitives.Add<double>(step, free, step);
        return step;
    }

    /// <summary>JᵀJ and −Jᵀe, with the errors' derivatives J by finite differences.</summary>
    private (Matrix Curvature, double[] Descent) Linearise(double[] free, double[] errors, Func<double[], ArimaProcess> process)
    {
        var (curvature, descent) = (new Matrix(free.Length, free.Length), new double[free.Length]);
        slopes.AddRange(free.Skip(slopes.Count).Select(_ => new double[rows]));
        for (var i = 0; i < free.Length; i++)
        {
            var nudged = free.ToArray();
            nudged[i] += Nudge;
            Deviance(process(nudged), slopes[i]);
            TensorPrimitives.Subtract<double>(slopes[i], errors, slopes[i]);
            descent[i] = -TensorPrimitives.Dot<double>(slopes[i], errors) / Nudge;
            for (var j = 0; j <= i; j++)
            {
                curvature[j][i] = TensorPrimitives.Dot<double>(slopes[i], slopes[j]) / (Nudge * Nudge);
            }
        }

        return (curvature, descent);
    }

    /// <summary>Writes the errors, and gives −2 log likelihood but for a constant.</summary>
    private double Deviance(ArimaProcess process, double[] errors)
    {
        var first = 0;
        foreach (var (values, isObserved) in series.Groups)
        {
            process.WriteErrors(values, isObserved, errors.AsSpan(first, values.Length));
            first += values.Length;
        }

        return observed * Math.Log(Math.Max(TensorPrimitives.SumOfSquares<double>(errors) / observed, LeastVariance));
    }
}
