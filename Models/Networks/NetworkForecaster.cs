using System.Runtime.InteropServices;
using Almanac.Models.Files;
using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>A network with its weights on a device.</summary>
internal sealed class NetworkForecaster(INetwork network, WeightSet weights, int window, int pieceOrigins) : ScaledForecaster
{
    private ResidentRows? resident;

    public override int Lookback => window;

    /// <summary>The most origins in one forward pass.</summary>
    public int PieceOrigins => pieceOrigins;

    public WeightSet WeightSet => weights;

    public Placement Placement => weights.Placement;

    protected override bool GivesLogits => true;

    /// <summary>Copies a problem's rows to the device, where its batches are gathered from then on.</summary>
    public void KeepOnDevice(WindowSource source) => resident = new ResidentRows(source, Placement);

    public Batch Gather(WindowSource source, ArraySegment<Origin> origins, TrainingPass? pass) =>
        new(source, origins, window, Placement, resident?.Source == source ? resident : null) { Pass = pass };

    /// <summary>Call inside a dispose scope.</summary>
    public Tensor Forward(WindowSource source, ArraySegment<Origin> origins, TrainingPass? pass) =>
        network.Forward(Gather(source, origins, pass));

    /// <summary>Adds the gradients of the network's penalty, if it has one. Call once a step, inside a dispose scope.</summary>
    public void Penalise(long trainingRows) => network.Penalty(trainingRows)?.backward();

    public override IReadOnlyList<Attention> Explain(WindowSource source, Origin origin)
    {
        Placement.UseOneThread();
        using var frozen = no_grad();
        using var scope = NewDisposeScope();
        var log = new AttentionLog(source.Transform);
        network.Forward(new Batch(source, new[] { origin }, window, Placement, resident: null) { Log = log });
        return log.Entries;
    }

    public override IReadOnlyDictionary<string, StoredArray> Weights() => weights.Store();

    public override void Dispose()
    {
        resident?.Dispose();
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
