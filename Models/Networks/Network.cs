using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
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

/// <summary>A network's scaled inputs.</summary>
/// <param name="History">[batch, window, feature], ending at the origin.</param>
/// <param name="Known">[batch, step, known feature] for the forecast rows, or null when there are no such features.</param>
/// <param name="Pass">Null outside training.</param>
internal sealed record Batch(Tensor History, Tensor? Known, TrainingPass? Pass)
{
    /// <summary>Call inside a dispose scope.</summary>
    public static Batch Gather(
        WindowSource source, ArraySegment<Origin> origins, int window, Placement placement, TrainingPass? pass)
    {
        var (layout, steps) = (source.Layout, source.Horizon.Steps);
        return new Batch(
            Stack(window, layout.Count, (origin, into) => source.History(origin, .., into)),
            layout.Known > 0 ? Stack(steps, layout.Known, source.Known) : null,
            pass);

        Tensor Stack(int rows, int features, Action<Origin, Span<float>> read) =>
            placement.Write([origins.Count, rows, features], all =>
            {
                for (var i = 0; i < origins.Count; i++)
                {
                    read(origins[i], all.Slice(i * rows * features, rows * features));
                }
            });
    }
}
