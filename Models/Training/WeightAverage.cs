using Almanac.Models.Layers;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>An exponential moving average of the weights. At any step it has shed their noise, as a decayed step size would.</summary>
/// <param name="kept">The share that stays at each step, once training is long enough.</param>
internal sealed class WeightAverage(WeightSet weights, double kept) : IDisposable
{
    /// <summary>Until then the average spans about one part in this many of the steps so far, so that it forgets the start.</summary>
    private const double Parts = 6;

    public Tensor Values { get; } = zeros_like(weights.Flat).DetachFromDisposeScope();

    /// <param name="step">Counted from 1. The first step replaces the average.</param>
    public void Add(long step)
    {
        var share = Math.Max(1 - kept, Parts / (step - 1 + Parts));
        using Scalar stays = 1 - share, joins = share;
        Values.mul_(stays).add_(weights.Flat, joins);
    }

    public void Dispose() => Values.Dispose();
}
