using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Almanac.Models.Linear;

/// <summary>
/// Solves ridge regressions from their Gram matrices, and chooses their penalties by cross-validation. A penalty is a power of ten
/// for each <see cref="TermKind"/>, and counts against each term's own sum of squares, so no term's unit matters.
/// </summary>
internal sealed class Penalties(TermKind[] kinds, Func<bool> proceed)
{
    /// <summary>Below the least, the rounding of single precision would show. The most leaves next to nothing of a term.</summary>
    public const double Least = -5.5, Most = 3;

    private const double Start = -1.5;

    /// <summary>The share of the error that a lower penalty must save, so that a flat slope is not followed for its noise.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>The share of the error that a regression must save.</summary>
    private const double LeastWorth = 0.002;

    private static readonly int KindCount = Enum.GetValues<TermKind>().Length;

    private readonly Matrix system = new(kinds.Length, kinds.Length);
    private readonly double[] weights = new double[kinds.Length];

    public static double[] Highest => [.. Enumerable.Repeat(Most, KindCount)];

    /// <summary>The weights, which the next call overwrites.</summary>
    /// <param name="gram">The upper triangle, with the output after the terms.</param>
    public double[] Solve(Matrix gram, ReadOnlySpan<double> powers)
    {
        Span<double> shares = stackalloc double[KindCount];
        TensorPrimitives.Exp10(powers, shares);
        for (var term = 0; term < kinds.Length; term++)
        {
            gram[term][term..kinds.Length].CopyTo(system[term][term..]);
            var squares = gram[term][term];
            system[term][term] = squares > 0 ? squares * (1 + shares[(int)kinds[term]]) : 1;
            weights[term] = gram[term][kinds.Length];
        }

        Cholesky.Factor(system, leastPivot: 1e-100);
        Cholesky.Solve(system, weights);
        return weights;
    }

    /// <summary>The powers under which each fold is forecast best from the others. Null if even those do no good.</summary>
    /// <param name="isCorrection">Corrections are many and small: their kinds share one power, and they need less proof.</param>
    public double[]? Choose(Matrix[] folds, bool isCorrection)
    {
        var others = Array.ConvertAll(folds, fold => Sum(folds.Where(other => other != fold)));
        var best = Enumerable.Repeat(Start, KindCount).ToArray();
        var least = Error(best);
        Descend(_ => true, stride: 1);
        foreach (var kind in isCorrection ? [] : kinds.Distinct().OrderDescending().ToArray())
        {
            Descend(other => other == kind, stride: 1);
        }

        Descend(_ => true, stride: 0.5);

        // The best of many penalties gains a little even on noise, but seldom in all folds alike.
        var gains = folds.Zip(Errors(best), (fold, error) => 1 - error / fold[kinds.Length][kinds.Length]).Where(double.IsFinite).ToList();
        var doubt = isCorrection ? 0 : gains.StandardDeviation() / Math.Sqrt(gains.Count);
        return gains.Mean() > LeastWorth + doubt ? best : null;

        IEnumerable<double> Errors(double[] powers) => folds.Zip(others, (fold, rest) => SquaredError(fold, Solve(rest, powers)));

        double Error(double[] powers) => Errors(powers).Sum();

        void Descend(Func<TermKind, bool> moves, double stride)
        {
            if (!Walk(moves, stride))
            {
                Walk(moves, -stride);
            }
        }

        bool Walk(Func<TermKind, bool> moves, double stride)
        {
            for (var moved = false; ; moved = true)
            {
                double[] next = [.. best.Select((power, kind) => moves((TermKind)kind) ? Math.Clamp(power + stride, Least, Most) : power)];
                var error = proceed() ? Error(next) : double.NaN;
                if (!(error < least - (stride > 0 ? 0 : LeastGain * Math.Abs(least))))
                {
                    return moved;
                }

                (best, least) = (next, error);
            }
        }
    }

    private static Matrix Sum(IEnumerable<Matrix> parts)
    {
        Matrix? sum = null;
        foreach (var part in parts)
        {
            sum ??= new Matrix(part.Rows, part.Columns);
            for (var row = 0; row < part.Rows; row++)
            {
                TensorPrimitives.Add(sum[row], part[row], sum[row]);
            }
        }

        return sum!;
    }

    private static double SquaredError(Matrix gram, double[] w)
    {
        var error = gram[w.Length][w.Length];
        for (var term = 0; term < w.Length; term++)
        {
            var row = gram[term];
            var crossed = TensorPrimitives.Dot<double>(row[term..w.Length], w.AsSpan(term));
            error += w[term] * (2 * crossed - w[term] * row[term] - 2 * row[w.Length]);
        }

        return error;
    }
}
