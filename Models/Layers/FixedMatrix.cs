using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A linear map over the last axis that is not learned. Its matrix is made on first use, where the weights lie.</summary>
internal sealed class FixedMatrix : IWeightCopy
{
    private readonly Lazy<Tensor> matrix;

    /// <param name="share">Of an input in an output.</param>
    private FixedMatrix(WeightSet weights, int inputs, int outputs, Func<int, int, double> share)
    {
        matrix = new(() =>
        {
            double[] values = [.. Enumerable.Range(0, inputs * outputs).Select(i => share(i / outputs, i % outputs))];
            return tensor(values).view(inputs, outputs).to(weights.Placement.Type, weights.Placement.Device).DetachFromDisposeScope();
        });
        weights.Track(this);
    }

    /// <summary>Straight lines between evenly spaced knots, the first and last of which lie on the first and last rows.</summary>
    public static FixedMatrix Interpolation(WeightSet weights, int knots, int rows) =>
        new(weights, knots, rows, (knot, row) => Math.Max(0, 1 - Math.Abs((double)row * (knots - 1) / Math.Max(1, rows - 1) - knot)));

    /// <summary>The mean of the rows from each edge up to the next.</summary>
    public static FixedMatrix Means(WeightSet weights, int[] edges) => new(
        weights, edges[^1], edges.Length - 1, (row, i) => row >= edges[i] && row < edges[i + 1] ? 1.0 / (edges[i + 1] - edges[i]) : 0);

    /// <summary>Call inside a dispose scope.</summary>
    public Tensor Forward(Tensor x) => x.matmul(matrix.Value);

    public void Outdate()
    {
    }

    public void HandBackGradients()
    {
    }

    public void Dispose()
    {
        if (matrix.IsValueCreated)
        {
            matrix.Value.Dispose();
        }
    }
}
