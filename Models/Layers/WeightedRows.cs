using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>The two products that attention is made of, over rows [batch, row, size].</summary>
internal static class WeightedRows
{
    /// <summary>Each row's inner product with a vector [batch, size], as [batch, row].</summary>
    public static Tensor DotEach(this Tensor rows, Tensor vector) => rows.bmm(vector.unsqueeze(2)).squeeze(2);

    /// <summary>The rows' sum under weights [batch, row], as [batch, size].</summary>
    public static Tensor SumBy(this Tensor rows, Tensor weights) => weights.unsqueeze(1).bmm(rows).squeeze(1);
}
