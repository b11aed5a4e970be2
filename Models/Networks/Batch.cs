using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>For each origin of a batch, the neighbouring targets that it holds in place of all.</summary>
internal sealed record SeriesChoice(ArraySegment<int> Firsts, int Count);

/// <summary>A network's scaled inputs, gathered when first asked for. Use inside one dispose scope.</summary>
/// <param name="resident">The source's rows on the device; null to gather on the host.</param>
internal sealed class Batch(WindowSource source, ArraySegment<Origin> origins, int window, Placement placement, ResidentRows? resident)
    : IWindows
{
    /// <summary>A 0/1 target that has never, or always, been 1 counts as this far from it.</summary>
    private const double LeastRate = 1e-4;

    private Tensor? history, known;
    private (WindowLevels Levels, Tensor Targets)? normalised;

    private delegate void Reader(int sample, Span<float> into);

    public TrainingPass? Pass { get; init; }

    /// <summary>Where a network notes its attention weights. Null unless a forecast is being explained.</summary>
    public AttentionLog? Log { get; init; }

    /// <summary>Null for all targets. A network that reads <see cref="History"/> gets no choice.</summary>
    public SeriesChoice? Series { get; init; }

    public Normalisation Normalisation { get; init; }

    public int Count => origins.Count;

    public int Targets => Series?.Count ?? source.Layout.Targets;

    /// <summary>What has been taken out of the targets' history; null if nothing.</summary>
    public WindowLevels? Levels => Normalised?.Levels;

    public Tensor History => history ??= Normalised is null ? Rows(window, ..)
        : source.Layout.Count == source.Layout.Targets ? RecentTargets(window).contiguous()
        : cat([RecentTargets(window), Rows(window, source.Layout.Targets..)], 2);

    /// <summary>[batch, step, known feature] for the forecast rows, or null when there are no such features.</summary>
    public Tensor? Known => source.Layout.Known == 0 ? null : known ??=
        resident?.Known(origins) ?? Stack(source.Horizon.Steps, source.Layout.Known, (i, into) => source.Known(origins[i], into));

    /// <summary>
    /// For 0/1 targets, the logit of how often each was 1 in training, [batch, 1, target]. A network that had to reach these
    /// itself would saturate its last layer on the rare ones, and learn little more.
    /// </summary>
    public Tensor? UsualLogits => !source.Transform.HasBinaryTargets ? null : Stack(1, Targets, (i, into) =>
    {
        var first = Series?.Firsts[i] ?? 0;
        for (var target = 0; target < into.Length; target++)
        {
            var rate = Math.Clamp(source.Transform.Columns[first + target].Pooled.Mean, LeastRate, 1 - LeastRate);
            into[target] = (float)Math.Log(rate / (1 - rate));
        }
    });

    private (WindowLevels Levels, Tensor Targets)? Normalised => Normalisation == Normalisation.None ? null : normalised ??= Normalise();

    /// <summary>The newest rows of the targets' history, [batch, rows, target].</summary>
    public Tensor RecentTargets(int rows) => Normalised?.Targets.narrow(1, -rows, rows) ?? ScaledTargets(rows);

    /// <summary>The newest rows of some features, [batch, rows, feature], never normalised.</summary>
    public Tensor Rows(int rows, Range features) => resident?.History(origins, rows, features)
        ?? Stack(rows, features.GetOffsetAndLength(source.Layout.Count).Length, (i, into) => source.History(origins[i], features, into));

    /// <summary>The same origins with a shorter window, normalised as the whole one is.</summary>
    public Batch Newest(int rows) =>
        new(source, origins, rows, placement, resident) { Pass = Pass, Log = Log, Normalisation = Normalisation, normalised = Normalised };

    /// <summary>Some of the origins, to be trained on.</summary>
    public Batch Piece(int first, int count, TrainingPass pass) => new(source, origins.Slice(first, count), window, placement, resident)
    {
        Pass = pass,
        Normalisation = Normalisation,
        Series = Series is null ? null : Series with { Firsts = Series.Firsts.Slice(first, count) },
    };

    /// <summary>What is to be forecast, [batch, step, target], with NaN where it is masked. It is never normalised.</summary>
    public Tensor Truths() => resident is null
        ? Stack(source.Horizon.Steps, Targets, (i, into) => source.Truths(origins[i], TargetsOf(i), into))
        : Chosen(resident.Truths(origins));

    /// <summary>Each target's position among all, as whole numbers [batch, target].</summary>
    public Tensor TargetPositions()
    {
        var positions = new int[origins.Count * Targets];
        for (var i = 0; i < positions.Length; i++)
        {
            positions[i] = TargetsOf(i / Targets).Start.Value + i % Targets;
        }

        return placement.Send(positions).to(ScalarType.Int64).view(-1, Targets);
    }

    /// <summary>From a table [group, target] to [batch, 1, target].</summary>
    public Tensor Lookup(float[][] table) => Stack(1, Targets, (i, into) => table[origins[i].Group].AsSpan(TargetsOf(i)).CopyTo(into));

    public SharedRows Share()
    {
        if (Normalisation != Normalisation.None)
        {
            // A row then reads differently in each window.
            return new SharedRows(History.flatten(0, 1), [.. Enumerable.Range(0, origins.Count).Select(i => i * window)], window);
        }

        var runs = new WindowRuns(source, origins, window);
        return new SharedRows(placement.Write([runs.Rows, source.Layout.Count], runs.CopyTo), runs.Starts, window);
    }

    private (WindowLevels, Tensor) Normalise()
    {
        var scaled = ScaledTargets(window);
        var levels = WindowLevels.Of(scaled, Normalisation);
        return (levels, levels.Apply(scaled));
    }

    private Range TargetsOf(int sample) => Series is null ? ..Targets : Series.Firsts[sample]..(Series.Firsts[sample] + Targets);

    private Tensor ScaledTargets(int rows) => resident is null
        ? Stack(rows, Targets, (i, into) => source.History(origins[i], TargetsOf(i), into))
        : Chosen(resident.History(origins, rows, ..source.Layout.Targets));

    private Tensor Chosen(Tensor all) => Series is null ? all : all.gather(2, TargetPositions().unsqueeze(1).expand(-1, all.shape[1], -1));

    private Tensor Stack(int rows, int features, Reader read) => placement.Write([origins.Count, rows, features], all =>
    {
        for (var i = 0; i < origins.Count; i++)
        {
            read(i, all.Slice(i * rows * features, rows * features));
        }
    });
}
