using System.Numerics.Tensors;
using Almanac.Models.Linear;

namespace Almanac.Models.Classical;

/// <summary>
/// Minimises for each output λ/2 ‖w‖² + Σ max(0, |error| − ε), with a free intercept, by the alternating direction method of
/// multipliers. Each step is a ridge regression on the same matrix, so one factorisation serves all steps, outputs and gaps, and
/// the near-equal lags that stall coordinate descent do not slow it.
/// </summary>
/// <param name="proceed">Asked between pieces of work. After a no, outputs keep the weights that they have reached.</param>
internal sealed class SupportVectors(ISamples samples, double lambda, double epsilon, Func<bool> proceed)
{
    /// <summary>Outputs that share a pass over the samples.</summary>
    private const int BlockOutputs = 8;

    private const int ChunkRows = 128;

    /// <summary>The method's 1/ρ as a share of the outputs' mean size. It sets the speed, not the solution.</summary>
    private const double StepShare = 0.3;

    private readonly int width = 1 + samples.Features;
    private readonly Matrix x = new(samples.Count, 1 + samples.Features);

    /// <summary>About the most memory that solving and saving such a regression takes.</summary>
    public static double Bytes(double samples, double features, double outputs) =>
        sizeof(double) * (features * (4 * outputs + samples + features) + 2 * BlockOutputs * samples);

    /// <summary>Writes, for each output in turn, its intercept and then its weights.</summary>
    public void Solve(Span<double> weights, int iterations)
    {
        var system = new Matrix(width, width);
        if (Read(system) is not (> 0 and var meanSize))
        {
            return;
        }

        var step = StepShare * meanSize;
        Ridge.Factor(system, Ridge.Penalty(lambda * step, system.Trace()), firstPenalised: 1);
        foreach (var outputs in Enumerable.Range(0, samples.Outputs).Chunk(BlockOutputs).TakeWhile(_ => proceed()))
        {
            var (y, multipliers) = (Outputs(outputs), new Matrix(samples.Count, outputs.Length));
            var block = weights.Slice(outputs[0] * width, outputs.Length * width);
            for (var iteration = 0; iteration < iterations && proceed(); iteration++)
            {
                Moments(block, y, multipliers, step, isFirst: iteration == 0).CopyTo(block);
                for (var output = 0; output < outputs.Length; output++)
                {
                    Cholesky.Solve(system, block.Slice(output * width, width));
                }
            }
        }
    }

    /// <summary>Fills X and XᵀX. Gives the outputs' mean size, or 0 if stopped.</summary>
    private double Read(Matrix gram)
    {
        var (outputs, size, count) = (new double[samples.Outputs], 0.0, 0L);
        foreach (var chunk in Enumerable.Range(0, samples.Count).Chunk(ChunkRows))
        {
            if (!proceed())
            {
                return 0;
            }

            foreach (var sample in chunk)
            {
                x[sample][0] = 1;
                samples.ReadFeatures(sample, x[sample][1..]);
                samples.ReadOutputs(sample, outputs);
                foreach (var value in outputs)
                {
                    (size, count) = double.IsNaN(value) ? (size, count) : (size + Math.Abs(value), count + 1);
                }
            }

            gram.AddGram(x, chunk[0], chunk.Length);
        }

        return size / Math.Max(count, 1);
    }

    private Matrix Outputs(int[] outputs)
    {
        var (y, all) = (new Matrix(samples.Count, outputs.Length), new double[samples.Outputs]);
        for (var sample = 0; sample < samples.Count; sample++)
        {
            samples.ReadOutputs(sample, all);
            all.AsSpan(outputs[0], outputs.Length).CopyTo(y[sample]);
        }

        return y;
    }

    /// <summary>Updates the multipliers, and gives Xᵀ times what the next ridge regression aims at: at first, the outputs.</summary>
    private double[] Moments(ReadOnlySpan<double> weights, Matrix y, Matrix multipliers, double step, bool isFirst)
    {
        var moments = new double[weights.Length];
        for (var sample = 0; sample < samples.Count; sample++)
        {
            for (var output = 0; output < y.Columns; output++)
            {
                var (truth, aim) = (y[sample][output], TensorPrimitives.Dot(weights.Slice(output * width, width), x[sample]));
                if (!double.IsNaN(truth))
                {
                    ref var multiplier = ref multipliers[sample][output];
                    var error = aim + multiplier - truth;
                    multiplier = isFirst ? 0 : Math.CopySign(Math.Clamp(Math.Abs(error) - epsilon, 0, step), error);
                    aim = isFirst ? truth : truth + error - 2 * multiplier;
                }

                var sum = moments.AsSpan(output * width, width);
                TensorPrimitives.MultiplyAdd(x[sample], aim, sum, sum);
            }
        }

        return moments;
    }
}
