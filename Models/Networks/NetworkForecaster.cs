using System.Runtime.InteropServices;
using Almanac.Models.Files;
using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>A network with its weights on a device.</summary>
internal sealed class NetworkForecaster(INetwork network, WeightSet weights, Placement placement, int window, int pieceOrigins)
    : ScaledForecaster
{
    public override int Lookback => window;

    /// <summary>The most origins in one forward pass.</summary>
    public int PieceOrigins => pieceOrigins;

    public WeightSet WeightSet => weights;

    public Placement Placement => placement;

    /// <summary>Call inside a dispose scope.</summary>
    public Tensor Forward(WindowSource source, ArraySegment<Origin> origins, TrainingPass? pass) =>
        network.Forward(Batch.Gather(source, origins, window, placement, pass));

    public override IReadOnlyDictionary<string, StoredArray> Weights() => weights.Store();

    public override void Dispose()
    {
        weights.Dispose();
        base.Dispose();
    }

    protected override void ForecastScaled(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        Placement.UseOneThread();
        using var frozen = no_grad();
        var width = source.Horizon.Steps * source.Layout.Targets;
        for (var first = 0; first < origins.Length; first += pieceOrigins)
        {
            using var scope = NewDisposeScope();
            var some = origins.Slice(first, Math.Min(pieceOrigins, origins.Length - first)).ToArray();
            var values = Forward(source, some, pass: null).to(ScalarType.Float64, CPU).contiguous();
            MemoryMarshal.Cast<byte, double>(values.bytes).CopyTo(forecasts[(first * width)..]);
        }
    }
}
