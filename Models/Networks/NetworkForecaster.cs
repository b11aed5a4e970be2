using System.Runtime.InteropServices;
using Almanac.Models.Files;
using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>How a network's batches are made.</summary>
/// <param name="PieceOrigins">The most origins in one training pass.</param>
internal sealed record Feeding(int Window, int PieceOrigins)
{
    /// <summary>The most origins in one pass outside training.</summary>
    public required int ForecastOrigins { get; init; }

    /// <summary>The rows of history that an origin needs. The rest of its window is padding.</summary>
    public required int FewestRows { get; init; }

    /// <summary>The targets in a training window, where that is not all of them.</summary>
    public int? Series { get; init; }

    public bool Calendar { get; init; }

    public Normalisation Normalisation { get; init; }
}

/// <summary>A network with its weights on a device.</summary>
internal sealed class NetworkForecaster(INetwork network, WeightSet weights, Feeding feeding) : ScaledForecaster
{
    public const string StepsName = "training.steps";

    /// <summary>Dropout counts its keys up from 0.</summary>
    private const int SeriesKey = -1;

    private ResidentRows? resident;

    public override int Lookback => feeding.Window;

    public override int FewestRows => feeding.FewestRows;

    public Feeding Feeding => feeding;

    public WeightSet WeightSet => weights;

    public Placement Placement => weights.Placement;

    public LinearPath? Linear => network.Linear;

    /// <summary>The steps of training that led to the weights.</summary>
    public long Steps { get; set; }

    protected override bool GivesLogits => true;

    /// <summary>What a model file says of <see cref="Steps"/>, if it says anything.</summary>
    public static long? StepsOf(IReadOnlyDictionary<string, StoredArray> arrays) =>
        arrays.GetValueOrDefault(StepsName)?.ToDoubles() is [var steps] ? (long)steps : null;

    /// <summary>Copies a problem's rows to the device, where its batches are gathered from then on.</summary>
    public void KeepOnDevice(WindowSource source)
    {
        resident?.Dispose();
        resident = new ResidentRows(Read(source), Placement);
    }

    /// <summary>A random block of targets for each origin, or null where training takes all.</summary>
    public SeriesChoice? ChooseSeries(WindowSource source, int origins, Noise noise)
    {
        if (feeding.Series is not { } count)
        {
            return null;
        }

        var (targets, draws, firsts) = (source.Layout.Targets, noise.For(SeriesKey), new int[origins]);
        foreach (ref var first in firsts.AsSpan())
        {
            first = Math.Min(draws.Below(targets) / count * count, targets - count);
        }

        return new SeriesChoice(firsts, count);
    }

    public Batch Gather(WindowSource source, ArraySegment<Origin> origins, SeriesChoice? series = null, AttentionLog? log = null) =>
        new(Read(source), origins, Lookback, Placement, resident?.Source == Read(source) ? resident : null)
        {
            Series = series,
            Log = log,
            Normalisation = feeding.Normalisation,
        };

    /// <summary>The forecast in scaled units. Call inside a dispose scope.</summary>
    public Tensor Forward(Batch batch)
    {
        var forecast = network.Forward(batch);
        return batch.UsualLogits is { } usual ? forecast.Plus(usual) : batch.Levels?.Undo(forecast) ?? forecast;
    }

    /// <summary>Adds the gradients of the network's penalty, if it has one. Call once a step, inside a dispose scope.</summary>
    public void Penalise(long trainingRows) => network.Penalty(trainingRows)?.backward();

    public override IReadOnlyList<Attention> Explain(WindowSource source, Origin origin)
    {
        Placement.UseOneThread();
        using var frozen = no_grad();
        using var scope = NewDisposeScope();
        var log = new AttentionLog(Read(source));
        network.Forward(Gather(source, new[] { origin }, log: log));
        return log.Entries;
    }

    public override IReadOnlyDictionary<string, StoredArray> Weights()
    {
        using var scope = NewDisposeScope();
        var arrays = weights.Store();
        arrays[StepsName] = Placement.Store(tensor((double)Steps).to(Placement.Type).view(1));
        return arrays;
    }

    public void Restore(IReadOnlyDictionary<string, StoredArray> arrays)
    {
        weights.Restore(arrays);
        Steps = StepsOf(arrays) ?? 0;
    }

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
        for (var first = 0; first < origins.Length; first += feeding.ForecastOrigins)
        {
            using var scope = NewDisposeScope();
            var some = origins.Slice(first, Math.Min(feeding.ForecastOrigins, origins.Length - first)).ToArray();
            var values = Forward(Gather(source, some)).to(ScalarType.Float64, CPU).contiguous();
            MemoryMarshal.Cast<byte, double>(values.bytes).CopyTo(forecasts[(first * width)..]);
        }
    }

    private WindowSource Read(WindowSource source) => feeding.Calendar ? source.WithCalendar() : source;
}
