using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>A network's scaled inputs, gathered when first asked for. Use inside one dispose scope.</summary>
/// <param name="resident">The source's rows on the device; null to gather on the host.</param>
internal sealed class Batch(WindowSource source, ArraySegment<Origin> origins, int window, Placement placement, ResidentRows? resident)
    : IWindows
{
    private Tensor? history, known;

    public TrainingPass? Pass { get; init; }

    /// <summary>Where a network notes its attention weights. Null unless a forecast is being explained.</summary>
    public AttentionLog? Log { get; init; }

    public Tensor History => history ??= Rows(window, ..);

    /// <summary>[batch, step, known feature] for the forecast rows, or null when there are no such features.</summary>
    public Tensor? Known => source.Layout.Known == 0 ? null : known ??=
        resident?.Known(origins) ?? Stack(source.Horizon.Steps, source.Layout.Known, source.Known);

    /// <summary>The newest rows of the targets' history, [batch, rows, target].</summary>
    public Tensor RecentTargets(int rows) => Rows(rows, ..source.Layout.Targets);

    /// <summary>The same origins with a shorter window.</summary>
    public Batch Newest(int rows) => new(source, origins, rows, placement, resident) { Pass = Pass, Log = Log };

    /// <summary>What is to be forecast, [batch, step, target], with NaN where it is masked.</summary>
    public Tensor Truths() => resident?.Truths(origins)
        ?? Stack(source.Horizon.Steps, source.Layout.Targets, (origin, into) => source.Truths(origin, ..source.Layout.Targets, into));

    public SharedRows Share()
    {
        var runs = new WindowRuns(source, origins, window);
        return new SharedRows(placement.Write([runs.Rows, source.Layout.Count], runs.CopyTo), runs.Starts, window);
    }

    private Tensor Rows(int rows, Range features) => resident?.History(origins, rows, features)
        ?? Stack(rows, features.GetOffsetAndLength(source.Layout.Count).Length, (origin, into) => source.History(origin, features, into));

    private Tensor Stack(int rows, int features, Action<Origin, Span<float>> read) =>
        placement.Write([origins.Count, rows, features], all =>
        {
            for (var i = 0; i < origins.Count; i++)
            {
                read(origins[i], all.Slice(i * rows * features, rows * features));
            }
        });
}
