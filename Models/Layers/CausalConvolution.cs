using Almanac.Models.Kernels;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>Filters that sweep over time, with zeros on the left so that each output row sees no later input row.</summary>
internal sealed class CausalConvolution
{
    private readonly WeightSet weights;
    private readonly int filters, kernel;
    private readonly Activation activation;
    private readonly Weight weight, bias;
    private readonly PackedWeights packed, packedForLone;

    public CausalConvolution(WeightSet weights, string name, int inputs, int filters, int kernel, Activation activation)
    {
        (this.weights, this.filters, this.kernel, this.activation) = (weights, filters, kernel, activation);
        weight = weights.Uniform($"{name}.weight", [filters, inputs, kernel], inputs * kernel);
        bias = weights.Uniform($"{name}.bias", [filters], inputs * kernel);
        packed = weights.Track(new PackedWeights(() => [weight.Value.permute(2, 1, 0).reshape(-1, filters), bias.Value.unsqueeze(0)]));
        packedForLone = weights.Track(new PackedWeights(() => [AtPoints().reshape(-1, filters), bias.Value.unsqueeze(0)]));
    }

    /// <summary>From a batch's history to [batch, time, filters], after dropout.</summary>
    public Tensor Forward(IWindows windows, Dropout dropout)
    {
        if (!weights.Placement.HasKernels)
        {
            return dropout.Forward(Forward(windows.History), windows.Pass);
        }

        var (shared, convolution) = (windows.Share(), new Convolution(weights.Placement.Kernels, kernel, filters, activation));
        var mask = dropout.Draw(shared.Starts.Length, windows.Pass);
        return mask is null && convolution.SuitsLone(shared)
            ? convolution.RunLone(shared, packedForLone.Value)
            : convolution.Run(shared, packed.Value, mask);
    }

    /// <summary>From [batch, time, inputs] to [batch, time, filters], in libtorch.</summary>
    public Tensor Forward(Tensor x)
    {
        // libtorch pads both ends; the rows that the right padding adds are cut off.
        var padded = nn.functional.conv1d(x.transpose(1, 2), weight.Value, bias.Value, padding: kernel - 1);
        return activation.Apply(padded.narrow(2, 0, x.shape[1]).transpose(1, 2).contiguous());
    }

    private Tensor AtPoints() => tensor(ToomCook.Powers(kernel))
        .mm(weight.Value.permute(2, 1, 0).reshape(kernel, -1).to(ScalarType.Float64)).to(ScalarType.Float32);
}
