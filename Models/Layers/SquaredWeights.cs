using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>The L2 penalty.</summary>
internal static class SquaredWeights
{
    /// <summary>The sum of some weights' squares times a factor, or null if the factor is 0.</summary>
    public static Tensor? Times(double factor, IEnumerable<Weight> weights)
    {
        if (factor == 0)
        {
            return null;
        }

        using Scalar held = factor;
        var all = cat([.. weights.Select(weight => weight.Value.flatten())]);
        return all.dot(all).mul(held);
    }
}
