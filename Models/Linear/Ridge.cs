using System.Numerics.Tensors;

namespace Almanac.Models.Linear;

/// <summary>The rows of a regression, read one at a time.</summary>
internal interface ISamples
{
    int Count { get; }

    int Features { get; }

    int Outputs { get; }

    void ReadFeatures(int sample, Span<double> into);

    /// <summary>NaN masks an output, which then does not learn from this sample.</summary>
    void ReadOutputs(int sample, Span<double> into);
}

/// <summary>
/// Minimises each output's squared errors plus lambda times its squared weights. The intercept is not penalised.
/// </summary>
/// <param name="proceed">Asked between pieces of work. Its first no is final; unsolved outputs stay untouched.</param>
internal sealed class Ridge(ISamples samples, double lambda, Func<bool> proceed)
{
    private const int ChunkRows = 128;

    /// <summary>The least penalty, as a share of the features' sum of squares. It makes a singular system solvable.</summary>
    private const double LeastPenalty = 1e-12;

    private readonly int width = 1 + samples.Features;

    /// <summary>Those of an earlier fit to the same samples, if there was one. Solving sets them, unless it is stopped first.</summary>
    public GramSums? Sums { get; set; }

    /// <summary>About the most memory that solving and saving such a regression takes.</summary>
    public static double Bytes(double samples, double features, double outputs) => sizeof(double) * (4 * features * outputs
        + (features > samples ? samples * (2 * samples + features + outputs) : 2 * features * features));

    /// <summary>Lambda, or the least penalty for features with this sum of squares.</summary>
    public static double Penalty(double lambda, double squares) => Math.Max(lambda, LeastPenalty * Math.Max(squares, 1));

    /// <summary>Adds the penalty to a Gram matrix, and replaces it by its Cholesky factor.</summary>
    public static void Factor(Matrix system, double penalty, int firstPenalised)
    {
        for (var row = firstPenalised; row < system.Rows; row++)
        {
            system[row][row] += penalty;
        }

        // No true pivot lies below the penalty, but for the intercept's, which counts samples.
        Cholesky.Factor(system, Math.Min(penalty, 1));
    }

    /// <summary>Applies weights that <see cref="Solve"/> wrote.</summary>
    public static void Predict(ReadOnlySpan<double> weights, ReadOnlySpan<double> features, Span<double> outputs)
    {
        for (var output = 0; output < outputs.Length; output++)
        {
            var own = weights.Slice(output * (1 + features.Length), 1 + features.Length);
            outputs[output] = own[0] + TensorPrimitives.Dot(own[1..], features);
        }
    }

    /// <summary>Writes, for each output in turn, its intercept and then its weights.</summary>
    public void Solve(Span<double> weights)
    {
        if (samples.Features > samples.Count)
        {
            SolveDual(weights);
        }
        else
        {
            SolvePrimal(weights);
        }
    }

    /// <summary>(XᵀX + λI) w = Xᵀy, with a column of ones first in X.</summary>
    public void SolvePrimal(Span<double> weights)
    {
        var (x, all) = (new Matrix(ChunkRows, width), Enumerable.Range(0, samples.Count));
        if ((Sums ??= PrimalSums(x)) is not var (gram, moments, masks))
        {
            return;
        }

        var (system, penalty) = (new Matrix(width, width), Penalty(lambda, gram.Trace() - samples.Count));
        foreach (var (outputs, present) in masks.Patterns().TakeWhile(_ => proceed()))
        {
            // Taking a few missing samples out of the whole is cheaper than adding up the many present ones.
            var mostlyPresent = 2 * present.Length > samples.Count;
            system.Clear();
            if (mostlyPresent)
            {
                gram.CopyTo(system);
            }

            foreach (var chunk in Chunks(mostlyPresent ? all.Where(sample => Array.BinarySearch(present, sample) < 0) : present))
            {
                ReadFeatures(chunk, x);
                system.AddGram(x, 0, chunk.Length, mostlyPresent ? -1 : 1);
            }

            Factor(system, penalty, firstPenalised: 1);
            foreach (var output in outputs.TakeWhile(_ => proceed()))
            {
                moments[output].CopyTo(weights[(output * width)..]);
                Cholesky.Solve(system, weights.Slice(output * width, width));
            }
        }
    }

    /// <summary>(XXᵀ + λI) α = y and w = Xᵀα, with X and y centred.</summary>
    public void SolveDual(Span<double> weights)
    {
        var (transposed, features) = (new Matrix(samples.Features, samples.Count), new double[samples.Features]);
        for (var sample = 0; sample < samples.Count; sample++)
        {
            samples.ReadFeatures(sample, features);
            for (var feature = 0; feature < features.Length; feature++)
            {
                transposed[feature][sample] = features[feature];
            }
        }

        if ((Sums ??= DualSums(transposed)) is not var (kernel, y, masks))
        {
            return;
        }

        var penalty = Penalty(lambda, kernel.Trace());
        foreach (var (outputs, present) in masks.Patterns().TakeWhile(_ => proceed()))
        {
            var (system, means) = Centred(kernel, present);
            Factor(system, penalty, firstPenalised: 0);
            foreach (var output in outputs.TakeWhile(_ => proceed()))
            {
                var alpha = Array.ConvertAll(present, sample => y[sample][output]);
                var mean = Centre(alpha);
                Cholesky.Solve(system, alpha);
                Centre(alpha);
                weights[output * width] = mean - TensorPrimitives.Dot<double>(alpha, means);
                Combine(transposed, present, alpha, weights.Slice(output * width + 1, samples.Features));
            }
        }
    }

    /// <summary>The kernel of some samples once their mean is taken out, and each one's mean kernel value before.</summary>
    private static (Matrix System, double[] Means) Centred(Matrix kernel, int[] present)
    {
        var means = Array.ConvertAll(present, i => present.Average(j => kernel[Math.Min(i, j)][Math.Max(i, j)]));
        var (system, overall) = (new Matrix(present.Length, present.Length), means.Average());
        for (var i = 0; i < present.Length; i++)
        {
            for (var j = i; j < present.Length; j++)
            {
                system[i][j] = kernel[present[i]][present[j]] - means[i] - means[j] + overall;
            }
        }

        return (system, means);
    }

    private static double Centre(double[] values)
    {
        var mean = values.Average();
        TensorPrimitives.Subtract(values, mean, values);
        return mean;
    }

    private static void Combine(Matrix transposed, int[] present, double[] alpha, Span<double> weights)
    {
        var bySample = new double[transposed.Columns];
        for (var i = 0; i < present.Length; i++)
        {
            bySample[present[i]] = alpha[i];
        }

        for (var feature = 0; feature < weights.Length; feature++)
        {
            weights[feature] = TensorPrimitives.Dot<double>(transposed[feature], bySample);
        }
    }

    private GramSums? PrimalSums(Matrix x)
    {
        var sums = new GramSums(new(width, width), new(samples.Outputs, width), new(samples.Count, samples.Outputs));
        var (y, taken) = (new Matrix(ChunkRows, samples.Outputs), 0);
        foreach (var chunk in Chunks(Enumerable.Range(0, samples.Count)))
        {
            ReadFeatures(chunk, x);
            for (var row = 0; row < chunk.Length; row++, taken++)
            {
                samples.ReadOutputs(chunk[row], y[row]);
                sums.Masks.Take(chunk[row], y[row]);
            }

            sums.Gram.AddGram(x, 0, chunk.Length);
            sums.Outputs.AddProduct(y, x, chunk.Length);
        }

        return taken == samples.Count ? sums : null;
    }

    private GramSums? DualSums(Matrix transposed)
    {
        var (count, taken) = (samples.Count, 0);
        var sums = new GramSums(new(count, count), new(count, samples.Outputs), new(count, samples.Outputs));
        for (var sample = 0; sample < count; sample++)
        {
            samples.ReadOutputs(sample, sums.Outputs[sample]);
            sums.Masks.Take(sample, sums.Outputs[sample]);
        }

        foreach (var chunk in Chunks(Enumerable.Range(0, samples.Features)))
        {
            sums.Gram.AddGram(transposed, chunk[0], chunk.Length);
            taken += chunk.Length;
        }

        return taken == samples.Features ? sums : null;
    }

    private IEnumerable<int[]> Chunks(IEnumerable<int> rows) => rows.Chunk(ChunkRows).TakeWhile(_ => proceed());

    private void ReadFeatures(int[] chunk, Matrix x)
    {
        for (var row = 0; row < chunk.Length; row++)
        {
            x[row][0] = 1;
            samples.ReadFeatures(chunk[row], x[row][1..]);
        }
    }
}
