using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>Layer normalisation over the last axis. A dense layer follows, so it needs no gain or shift.</summary>
internal static class LayerNorm
{
    public const double Epsilon = 1e-5;

    public static Tensor Forward(Tensor x) => nn.functional.layer_norm(x, [x.shape[^1]], eps: Epsilon);
}
