using System.Numerics.Tensors;

namespace Almanac.Models.Classical;

/// <summary>
/// TRMF's loadings F and autoregressions W, and the factors X that they imply for rows Y: those that minimise
/// ‖Y − FX‖² + λ (‖the autoregressions' errors‖² + η ‖X‖²). Factors are laid out [factor, row].
/// </summary>
internal sealed class FactorProcess(int series, int rank, int lags, double lambda, Random random)
{
    private const double Eta = 0.01, Tolerance = 1e-8;
    private const int MostGainSteps = 500;

    public int Rank => rank;

    public int Lags => lags;

    public double Lambda => lambda;

    /// <summary>For each series, the weight of each factor.</summary>
    public double[][] Loadings { get; } =
        [.. Enumerable.Range(0, series).Select(_ => Enumerable.Range(0, rank).Select(_ => 2 * random.NextDouble() - 1).ToArray())];

    /// <summary>For each factor, the weights of its earlier rows, the oldest first.</summary>
    public double[][] Autoregressions { get; } = [.. Enumerable.Range(0, rank).Select(_ => new double[lags])];

    /// <summary>The weights on a window's FᵀY that forecast one factor. Inferring and extrapolating are both linear.</summary>
    public double[] Gains(int factor, int step, int window)
    {
        // From the forecast row backwards, each unseen row hands its weight to the rows that it is forecast from.
        var weights = new double[window + step];
        weights[^1] = 1;
        for (var row = weights.Length - 1; row >= window; row--)
        {
            var earlier = weights.AsSpan(row - lags, lags);
            TensorPrimitives.MultiplyAdd(Autoregressions[factor], weights[row], earlier, earlier);
        }

        var (onFactors, gains) = (new double[rank * window], new double[rank * window]);
        weights.AsSpan(0, window).CopyTo(onFactors.AsSpan(factor * window));
        Infer(onFactors, [], gains, MostGainSteps);
        return gains;
    }

    /// <summary>Improves the factors by conjugate gradients on their normal equations.</summary>
    /// <param name="mixed">FᵀY, with zeros for Y's gaps.</param>
    public void Infer(double[] mixed, (int Series, int Row)[] gaps, double[] factors, int mostSteps)
    {
        var (gram, residual, product) = (LoadingsGram(), new double[mixed.Length], new double[mixed.Length]);
        Multiply(gram, gaps, factors, product);
        TensorPrimitives.Subtract<double>(mixed, product, residual);
        var (direction, squares) = (residual.ToArray(), TensorPrimitives.SumOfSquares<double>(residual));
        var enough = Tolerance * Tolerance * Math.Max(squares, TensorPrimitives.SumOfSquares<double>(mixed));
        for (var step = 0; step < mostSteps && squares > enough; step++)
        {
            Multiply(gram, gaps, direction, product);
            var (length, before) = (squares / TensorPrimitives.Dot<double>(direction, product), squares);
            AddTo(factors, length, direction);
            AddTo(residual, -length, product);
            squares = TensorPrimitives.SumOfSquares<double>(residual);
            TensorPrimitives.MultiplyAdd<double>(direction, squares / before, residual, direction);
        }
    }

    private static void AddTo(Span<double> sum, double weight, ReadOnlySpan<double> values) =>
        TensorPrimitives.MultiplyAdd(values, weight, sum, sum);

    private double[] LoadingsGram()
    {
        var gram = new double[rank * rank];
        foreach (var loading in Loadings)
        {
            for (var factor = 0; factor < rank; factor++)
            {
                AddTo(gram.AsSpan(factor * rank, rank), loading[factor], loading);
            }
        }

        return gram;
    }

    /// <summary>The normal equations' matrix times some factors.</summary>
    private void Multiply(double[] gram, (int Series, int Row)[] gaps, double[] factors, double[] product)
    {
        var rows = factors.Length / rank;
        var errors = new double[Math.Max(0, rows - lags)];
        TensorPrimitives.Multiply<double>(factors, lambda * Eta, product);
        for (var factor = 0; factor < rank; factor++)
        {
            var sum = product.AsSpan(factor * rows, rows);
            for (var other = 0; other < rank; other++)
            {
                AddTo(sum, gram[factor * rank + other], factors.AsSpan(other * rows, rows));
            }

            if (errors.Length > 0)
            {
                AddAutoregression(Autoregressions[factor], factors.AsSpan(factor * rows, rows), errors, sum);
            }
        }

        // FᵀF counted every cell, so the missing ones are taken out again.
        foreach (var (missing, row) in gaps)
        {
            var (loading, fitted) = (Loadings[missing], 0.0);
            for (var factor = 0; factor < rank; factor++)
            {
                fitted += loading[factor] * factors[factor * rows + row];
            }

            for (var factor = 0; factor < rank; factor++)
            {
                product[factor * rows + row] -= loading[factor] * fitted;
            }
        }
    }

    private void AddAutoregression(double[] weights, ReadOnlySpan<double> factor, double[] errors, Span<double> sum)
    {
        factor[lags..].CopyTo(errors);
        for (var i = 0; i < lags; i++)
        {
            AddTo(errors, -weights[i], factor.Slice(i, errors.Length));
        }

        AddTo(sum[lags..], lambda, errors);
        for (var i = 0; i < lags; i++)
        {
            AddTo(sum.Slice(i, errors.Length), -lambda * weights[i], errors);
        }
    }
}
