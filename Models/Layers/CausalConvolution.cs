using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>Filters that sweep over time, with zeros on the left so that each output row sees no later input row.</summary>
internal sealed class CausalConvolution(
    WeightSet weights, string name, int inputs, int filters, int kernel, Activation activation)
{
    private readonly Weight weight = weights.Uniform($"{name}.weight", [filters, inputs, kernel], inputs * kernel);
    private readonly Weight bias = weights.Uniform($"{name}.bias", [filters], inputs * kernel);

    /// <summary>From [batch, time, inputs] to [batch, time, filters].</summary>
    public Tensor Forward(Tensor x)
    {
        // libtorch pads both ends; the rows that the right padding adds are cut off.
        var padded = nn.functional.conv1d(x.transpose(1, 2), weight.Value, bias.Value, padding: kernel - 1);
        return activation.Apply(padded.narrow(2, 0, x.shape[1]).transpose(1, 2).contiguous());
    }
}
