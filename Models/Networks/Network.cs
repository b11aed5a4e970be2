using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>Layers and a forward pass. It keeps nothing between calls.</summary>
internal interface INetwork
{
    /// <summary>The scaled forecast, [batch, step, target].</summary>
    Tensor Forward(Batch batch);
}

/// <summary>The sizes that a problem gives a network.</summary>
internal sealed record NetworkShape(int Window, FeatureLayout Layout, int Steps);
