using Almanac.Models.Layers;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>Layers and a forward pass. It keeps nothing between calls.</summary>
internal interface INetwork
{
    /// <summary>Roughly the values that training keeps for one window, where that is more than a recurrent layer's states.</summary>
    long KeptValues => 0;

    /// <summary>A path from the window to the forecast that training starts at its least-squares fit, or null for none.</summary>
    LinearPath? Linear => null;

    /// <summary>The scaled forecast, [batch, step, target].</summary>
    Tensor Forward(Batch batch);

    /// <summary>What training adds to the mean loss, or null for nothing.</summary>
    Tensor? Penalty(long trainingRows) => null;
}

/// <summary>The sizes that a problem gives a network.</summary>
internal sealed record NetworkShape(int Window, FeatureLayout Layout, int Steps)
{
    /// <summary>How far after the origin the first forecast row lies.</summary>
    public int FirstStep { get; init; } = 1;
}
