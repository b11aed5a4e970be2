using System.Numerics.Tensors;
using Almanac.Models.Linear;
using Almanac.Series.Evaluation;
using MathNet.Numerics.LinearAlgebra.Double;
using Matrix = Almanac.Models.Linear.Matrix;

namespace Almanac.Models.Classical;

/// <summary>Ar(B) (Differences(B) y − Mean) = Ma(B) e. Each polynomial in the lag B starts with 1, and has its seasonal factor.</summary>
internal sealed record ArimaProcess(double[] Differences, double[] Ar, double[] Ma, double Mean)
{
    private readonly int[] arLags = Lags(Ar), maLags = Lags(Ma);

    /// <summary>The one-step errors of differenced rows; 0 where a row was not observed.</summary>
    public void WriteErrors(ReadOnlySpan<double> differenced, bool[] isObserved, Span<double> errors)
    {
        TensorPrimitives.Subtract(differenced, Mean, errors);
        foreach (var lag in arLags)
        {
            if (lag < errors.Length)
            {
                TensorPrimitives.MultiplyAdd(differenced[..^lag], Ar[lag], errors[lag..], errors[lag..]);
                TensorPrimitives.Subtract(errors[lag..], Ar[lag] * Mean, errors[lag..]);
            }
        }

        for (var row = 0; row < errors.Length; row++)
        {
            var error = errors[row];
            foreach (var lag in maLags)
            {
                error -= lag <= row ? Ma[lag] * errors[row - lag] : 0;
            }

            errors[row] = isObserved[row] ? error : 0;
        }
    }

    /// <summary>
    /// The best linear forecast from a window, which is what a Kalman filter over that window gives. Written as changes from the last
    /// value, laid out [step, intercept and window].
    /// </summary>
    public void WriteWeights(int window, Horizon horizon, Span<double> weights)
    {
        var (lost, lags) = (Differences.Length - 1, Lags(Differences));
        var (count, forecasts) = (window - lost, new List<double[]>());
        var (covariances, factor) = (Autocovariances(count + horizon.Length), new Matrix(count, count));
        for (var row = 0; row < count; row++)
        {
            covariances.AsSpan(0, count - row).CopyTo(factor[row][row..]);
        }

        // No pivot is below the errors' variance.
        Cholesky.Factor(factor, leastPivot: 1);
        for (var step = 1; step <= horizon.Length; step++)
        {
            // The forecast of the differenced row, first from the differenced window and then from the window itself.
            var (gains, forecast) = (covariances[step..(step + count)], new double[1 + window]);
            Array.Reverse(gains);
            Cholesky.Solve(factor, gains);
            forecast[0] = Mean * (1 - gains.Sum());
            foreach (var lag in lags.Prepend(0))
            {
                var rows = forecast.AsSpan(1 + lost - lag, count);
                TensorPrimitives.MultiplyAdd(gains, Differences[lag], rows, rows);
            }

            // Undoing the differences adds rows of the window, or earlier forecasts.
            foreach (var lag in lags)
            {
                if (lag < step)
                {
                    TensorPrimitives.MultiplyAdd<double>(forecasts[^lag], -Differences[lag], forecast, forecast);
                }
                else
                {
                    forecast[window + step - lag] -= Differences[lag];
                }
            }

            forecasts.Add(forecast);
        }

        foreach (var (index, forecast) in forecasts.Skip(horizon.FirstStep - 1).Index())
        {
            forecast[^1] -= 1;
            forecast.CopyTo(weights[(index * forecast.Length)..]);
        }
    }

    private static int[] Lags(double[] polynomial) => [.. Enumerable.Range(1, polynomial.Length - 1).Where(lag => polynomial[lag] != 0)];

    /// <summary>Those of the differenced rows for errors of variance 1, from Σⱼ Arⱼ γ(k − j) = Σⱼ Maⱼ ψ(j − k).</summary>
    private double[] Autocovariances(int count)
    {
        var (psi, gamma) = (Ma.ToArray(), new double[Math.Max(count, Math.Max(Ar.Length, Ma.Length))]);
        Recur(psi, first: 1);
        for (var k = 0; k < Ma.Length; k++)
        {
            gamma[k] = TensorPrimitives.Dot<double>(Ma.AsSpan(k), psi.AsSpan(..^k));
        }

        var system = new DenseMatrix(Ar.Length);
        for (var k = 0; k < Ar.Length; k++)
        {
            foreach (var lag in arLags.Prepend(0))
            {
                system[k, Math.Abs(k - lag)] += Ar[lag];
            }
        }

        system.Solve(new DenseVector(gamma[..Ar.Length])).ToArray().CopyTo(gamma, 0);
        Recur(gamma, first: Ar.Length);
        return gamma;
    }

    private void Recur(double[] values, int first)
    {
        for (var k = first; k < values.Length; k++)
        {
            values[k] -= arLags.Sum(lag => lag <= k ? Ar[lag] * values[k - lag] : 0);
        }
    }
}
