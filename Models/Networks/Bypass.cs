using Almanac.Models.Layers;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>The terms of a forecast that go round a network's main layers: the AR part, and the forecast rows' known covariates.</summary>
internal sealed class Bypass
{
    private readonly (Dense Hidden, Dense Head)? known;

    public Bypass(WeightSet weights, NetworkShape shape, int arRows, int hidden)
    {
        Ar = arRows > 0 ? new(weights, "ar", arRows, shape.Steps) : null;
        known = shape.Layout.Known == 0 ? null : (
            new Dense(weights, "known.hidden", shape.Layout.Known, hidden, Activation.Relu),
            Dense.StartingAtZero(weights, "known.head", hidden, shape.Layout.Targets));
    }

    public Autoregression? Ar { get; }

    /// <param name="forecast">[batch, step, target].</param>
    public Tensor AddTo(Tensor forecast, Batch batch)
    {
        forecast = Ar is null ? forecast : forecast.Plus(Ar.Forward(batch.RecentTargets(Ar.Rows)));
        return known is { } layers ? forecast.Plus(layers.Head.Forward(layers.Hidden.Forward(batch.Known!))) : forecast;
    }
}
