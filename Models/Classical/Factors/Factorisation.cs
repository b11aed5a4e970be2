using System.Numerics.Tensors;
using Almanac.Models.Linear;

namespace Almanac.Models.Classical;

/// <summary>
/// Fits TRMF by turns: each group's factors, then the loadings and the autoregressions that all groups share. The objective is that
/// of <see cref="FactorProcess"/> plus λ (‖F‖² + ‖W‖²).
/// </summary>
internal sealed class Factorisation
{
    /// <summary>A turn starts from the last one's factors, so a few steps do.</summary>
    private const int InferenceSteps = 15;

    private readonly FactorProcess process;
    private readonly Func<bool> proceed;
    private readonly Group[] groups;

    /// <param name="series">Laid out [series, group, row]. Its NaNs, which mark gaps, are overwritten.</param>
    public Factorisation(FactorProcess process, double[][][] series, Func<bool> proceed)
    {
        (this.process, this.proceed) = (process, proceed);
        groups = [.. series[0].Select((_, group) => new Group([.. series.Select(one => one[group])], process.Rank))];
    }

    public void Run(int iterations)
    {
        for (var iteration = 0; iteration < iterations && proceed(); iteration++)
        {
            foreach (var group in groups.TakeWhile(_ => proceed()))
            {
                process.Infer(group.Mixed(process.Loadings), group.Gaps, group.Factors, InferenceSteps);
            }

            FitLoadings();
            for (var factor = 0; factor < process.Rank && proceed(); factor++)
            {
                FitAutoregression(factor);
            }
        }
    }

    private static void SolveRidge(Matrix gram, double penalty, double[] moments)
    {
        Ridge.Factor(gram, Ridge.Penalty(penalty, gram.Trace()), firstPenalised: 0);
        Cholesky.Solve(gram, moments);
    }

    private static void AddToUpper(Matrix gram, Func<int, int, double> product)
    {
        for (var i = 0; i < gram.Rows; i++)
        {
            for (var j = i; j < gram.Rows; j++)
            {
                gram[i][j] += product(i, j);
            }
        }
    }

    private void FitLoadings()
    {
        var (whole, gram) = (new Matrix(process.Rank, process.Rank), new Matrix(process.Rank, process.Rank));
        AddToUpper(whole, (i, j) => groups.Sum(group => TensorPrimitives.Dot<double>(group.Factor(i), group.Factor(j))));
        foreach (var (series, loading) in process.Loadings.Index())
        {
            whole.CopyTo(gram);
            foreach (var group in groups)
            {
                foreach (var row in group.GapRows[series])
                {
                    AddToUpper(gram, (i, j) => -group.Factor(i)[row] * group.Factor(j)[row]);
                }
            }

            for (var factor = 0; factor < loading.Length; factor++)
            {
                loading[factor] = groups.Sum(group => TensorPrimitives.Dot<double>(group.Factor(factor), group.Series[series]));
            }

            SolveRidge(gram, process.Lambda, loading);
        }
    }

    private void FitAutoregression(int factor)
    {
        var (lags, weights) = (process.Lags, process.Autoregressions[factor]);
        var gram = new Matrix(lags, lags);
        Array.Clear(weights);
        foreach (var group in groups.Where(group => group.Rows > lags))
        {
            var count = group.Rows - lags;
            for (var apart = 0; apart <= lags; apart++)
            {
                // Along a diagonal, each product is the one before it moved on by a row.
                var x = group.Factor(factor);
                var product = TensorPrimitives.Dot<double>(x[..count], x.Slice(apart, count));
                for (var i = 0; i + apart < lags; i++)
                {
                    gram[i][i + apart] += product;
                    product += x[i + count] * x[i + apart + count] - x[i] * x[i + apart];
                }

                if (apart > 0)
                {
                    weights[lags - apart] += product;
                }
            }
        }

        // λ weighs both the autoregression's errors and its weights, so it cancels.
        SolveRidge(gram, 1, weights);
    }

    private sealed class Group
    {
        public Group(double[][] series, int rank)
        {
            (Series, Rows, Factors) = (series, series[0].Length, new double[rank * series[0].Length]);
            GapRows = [.. series.Select(rows => Enumerable.Range(0, Rows).Where(row => double.IsNaN(rows[row])).ToArray())];
            Gaps = [.. GapRows.SelectMany((rows, index) => rows.Select(row => (index, row)))];
            Array.ForEach(Gaps, gap => series[gap.Series][gap.Row] = 0);
        }

        public int Rows { get; }

        public double[][] Series { get; }

        public int[][] GapRows { get; }

        public (int Series, int Row)[] Gaps { get; }

        public double[] Factors { get; }

        public Span<double> Factor(int factor) => Factors.AsSpan(factor * Rows, Rows);

        /// <summary>FᵀY.</summary>
        public double[] Mixed(double[][] loadings)
        {
            var mixed = new double[Factors.Length];
            foreach (var (rows, loading) in Series.Zip(loadings))
            {
                for (var factor = 0; factor < loading.Length; factor++)
                {
                    var sum = mixed.AsSpan(factor * Rows, Rows);
                    TensorPrimitives.MultiplyAdd(rows, loading[factor], sum, sum);
                }
            }

            return mixed;
        }
    }
}
