using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>Wx over the last axis, with no bias.</summary>
internal sealed class Projection(WeightSet weights, string name, int inputs, int outputs)
{
    private readonly Weight weight = weights.Uniform(name, [outputs, inputs], inputs);

    /// <summary>[outputs, inputs].</summary>
    public Tensor Matrix => weight.Value;

    public Tensor Forward(Tensor x) => nn.functional.linear(x, weight.Value);
}
