using static TorchSharp.torch;

namespace Almanac.Models.Layers;

internal enum Activation
{
    None,
    Relu,
    Tanh,
}

internal static class Activations
{
    public static Tensor Apply(this Activation activation, Tensor x) => activation switch
    {
        Activation.Relu => x.relu(),
        Activation.Tanh => x.tanh(),
        _ => x,
    };
}
