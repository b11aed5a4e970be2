using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Almanac.Models.Kernels;
using Almanac.Models.Linear;

namespace Almanac.Models.Boosting;

/// <summary>Finds an anchor by ridge regression. For absolute errors, the examples are weighted again by their residuals.</summary>
/// <param name="leastScale">Above 0. It is added to each example's roughness.</param>
internal sealed class AnchorFit(Examples examples, IReadOnlyList<FeatureKind> kinds, int steps, bool squared, float leastScale)
{
    private const int MostRuns = 24, ExamplesAnInput = 15, Reweightings = 2, ChunkRows = 128;

    /// <summary>Out-of-phase examples together count for this many in-phase ones an input, which steadies a fit to few.</summary>
    private const double BorrowedAnInput = 5;

    /// <summary>As a share of the local scale, the residual below which an example gains no more weight.</summary>
    private const double LeastResidual = 0.05;

    private readonly int[] inputs = [.. Enumerable.Range(0, kinds.Count).Where(feature => kinds[feature] != FeatureKind.Context)];
    private readonly float[] isLevel = [.. kinds.Select(kind => kind <= FeatureKind.Level ? 1f : 0)];

    /// <summary>Each in examples' worth of an input's mean square.</summary>
    public static IReadOnlyList<double> Penalties { get; } = [0.01, 1, 10, 100, 1000, 10_000];

    /// <summary>The anchors that are a simple guess alone.</summary>
    public Anchor[] Guesses { get; } =
        [.. kinds.Index().Where(kind => kind.Item == FeatureKind.Guess).Select(kind => new Anchor(kind.Index, []))];

    /// <summary>The position of the anchor with the least loss, the first of equals.</summary>
    public int Best(Anchor[] anchors, Examples judged) => anchors.Index().MinBy(anchor => Loss(anchor.Item, judged)).Index;

    /// <summary>An anchor for each of the <see cref="Penalties"/>, which pull it towards the guess.</summary>
    public Anchor[] Fit(int guess, Func<bool> proceed)
    {
        var runs = Math.Clamp(examples.Count / (ExamplesAnInput * inputs.Length), 1, Math.Min(steps, MostRuns));
        var members = Enumerable.Range(0, examples.Count)
            .Where(i => float.IsNaN(examples.All[i].Setting.Rest))
            .ToLookup(i => (Anchor.RunOf(examples.All[i].Setting.Step, steps, runs), examples.All[i].Setting.InPhase));
        var systems = Systems(null);
        for (var pass = 0; pass < Reweightings && !squared && proceed(); pass++)
        {
            systems = Systems(new(Solve(Penalties[1]), kinds, steps));
        }

        return [.. Penalties.Select(Solve)];

        Anchor Solve(double penalty) => new(guess, [.. systems.Select(system => Weights(system, penalty))]);

        Sums[] Systems(Anchoring? last) =>
        [
            .. Enumerable.Range(0, runs).SelectMany(run =>
            {
                var (inPhase, others) = (Sum(members[(run, true)], guess, last), Sum(members[(run, false)], guess, last));
                var borrowed = Math.Min(1, BorrowedAnInput * inputs.Length / others.Count);
                return new[] { Pool(inPhase, others, borrowed), Pool(others, inPhase, 1) };
            }),
        ];
    }

    private static Sums Pool(Sums own, Sums other, double share)
    {
        if (own.Count == 0 || other.Count == 0)
        {
            return own.Count == 0 ? other : own;
        }

        var pooled = new Matrix(own.Gram.Rows, own.Gram.Columns);
        for (var row = 0; row < pooled.Rows; row++)
        {
            TensorPrimitives.MultiplyAdd(other.Gram[row], share, own.Gram[row], pooled[row]);
        }

        return new(pooled, own.Count + share * other.Count);
    }

    private double Loss(Anchor anchor, Examples judged)
    {
        var (anchoring, sum) = (new Anchoring(anchor, kinds, steps), 0.0);
        for (var i = 0; i < judged.Count; i++)
        {
            var example = judged.All[i];
            var error = example.Cost * Math.Abs(example.Truth - anchoring.Forecast(judged.Row(i), example.Setting));
            sum += squared ? error * error : error;
        }

        return sum;
    }

    [MethodImpl(Compile.Hot)]
    private Sums Sum(IEnumerable<int> members, int guess, Anchoring? last)
    {
        var (chunk, gram, count) = (new Matrix(ChunkRows, inputs.Length + 2), new Matrix(inputs.Length + 2, inputs.Length + 2), 0);
        foreach (var member in members)
        {
            var example = examples.All[member];
            var features = examples.Row(member);
            var (start, scale) = (Anchor.GuessOf(features, guess), example.Roughness + leastScale);
            var residual = last is null ? scale : Math.Abs(example.Truth - last.Forecast(features, example.Setting));
            var root = squared ? example.Cost : Math.Sqrt(example.Cost / Math.Max(residual, LeastResidual * scale));
            var row = chunk[count++ % ChunkRows];
            for (var i = 0; i < inputs.Length; i++)
            {
                var value = features[inputs[i]] - isLevel[inputs[i]] * start;
                row[i] = float.IsNaN(value) ? 0 : root * value;
            }

            (row[^2], row[^1]) = (root, root * (example.Truth - start));
            if (count % ChunkRows == 0)
            {
                gram.AddGram(chunk, 0, ChunkRows);
            }
        }

        gram.AddGram(chunk, 0, count % ChunkRows);
        return new(gram, count);
    }

    // Solved with every input brought to one size, so that one penalty suits them all.
    private float[] Weights(Sums sums, double penalty)
    {
        var (size, weights) = (inputs.Length + 1, new float[kinds.Count + 1]);
        var (system, solution, units) = (new Matrix(size, size), new double[size], new double[size]);
        var negligible = 1e-10 * sums.Gram[size - 1][size - 1];
        for (var i = 0; i < size; i++)
        {
            units[i] = sums.Gram[i][i] > negligible ? 1 / Math.Sqrt(sums.Gram[i][i]) : 0;
        }

        var ridge = penalty / Math.Max(1, sums.Count);
        for (var i = 0; i < size; i++)
        {
            for (var j = i; j < size; j++)
            {
                system[i][j] = sums.Gram[i][j] * units[i] * units[j] + (i == j ? ridge : 0);
            }

            solution[i] = sums.Gram[i][size] * units[i];
        }

        Cholesky.Factor(system, ridge);
        Cholesky.Solve(system, solution);
        for (var i = 0; i < size; i++)
        {
            weights[i < inputs.Length ? inputs[i] : ^1] = (float)(solution[i] * units[i]);
        }

        return weights;
    }

    /// <param name="Gram">The upper triangle, over the inputs, a constant and what is to be forecast.</param>
    private sealed record Sums(Matrix Gram, double Count);
}
