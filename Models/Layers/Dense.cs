using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>activation(Wx + b) over the last axis.</summary>
internal sealed class Dense
{
    private readonly Weight weight, bias;
    private readonly Activation activation;

    public Dense(WeightSet weights, string name, int inputs, int outputs, Activation activation = Activation.None)
        : this(weights.Uniform($"{name}.weight", [outputs, inputs], inputs),
            weights.Uniform($"{name}.bias", [outputs], inputs)) =>
        this.activation = activation;

    private Dense(Weight weight, Weight bias) => (this.weight, this.bias) = (weight, bias);

    /// <summary>A layer that adds nothing to a forecast until it has learned something.</summary>
    public static Dense StartingAtZero(WeightSet weights, string name, int inputs, int outputs) =>
        new(weights.Zeros($"{name}.weight", [outputs, inputs]), weights.Zeros($"{name}.bias", [outputs]));

    public Tensor Forward(Tensor x) => activation.Apply(nn.functional.linear(x, weight.Value, bias.Value));

    /// <summary>activation(Wx + b + extra).</summary>
    public Tensor Forward(Tensor x, Tensor? extra) =>
        extra is null ? Forward(x) : activation.Apply(nn.functional.linear(x, weight.Value, bias.Value).Plus(extra));
}
