using Almanac.Models.Layers;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>A network's end: dropout, then a dense layer with outputs for every step and target, plus the bypass.</summary>
internal sealed record Readout(NetworkShape Shape, Dropout Dropout, Dense Head, Bypass Bypass)
{
    /// <summary>From [batch, size] to [batch, step, target].</summary>
    public Tensor Forward(Tensor summary, Batch batch) =>
        Bypass.AddTo(Head.Forward(Dropout.Forward(summary, batch.Pass)).view(-1, Shape.Steps, Shape.Layout.Targets), batch);
}
