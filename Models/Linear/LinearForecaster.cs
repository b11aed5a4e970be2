using System.Numerics.Tensors;
using Almanac.Models.Files;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>
/// Regressions of one size, each forecasting its targets as their last values plus a linear function of the window.
/// </summary>
internal sealed class LinearForecaster : ScaledForecaster
{
    private const string Name = "weights";

    /// <summary>Origins that share one pass over the weights, which may be far larger than the cache.</summary>
    private const int ChunkOrigins = 16;

    private readonly Regression[] regressions;
    private readonly int outputs, width;
    private readonly double[] weights;

    /// <param name="saved">Null for weights of zero, which repeat the last value.</param>
    public LinearForecaster(
        Regression[] regressions, int window, Horizon horizon, IReadOnlyDictionary<string, StoredArray>? saved)
    {
        (this.regressions, Lookback) = (regressions, window);
        (outputs, width) = ((int)regressions[0].Outputs(horizon), 1 + (int)regressions[0].Inputs(window, horizon));
        weights = saved is null
            ? new double[regressions.Length * outputs * width]
            : StoredArray.Find(saved, Name, regressions.Length, outputs, width).ToDoubles();
    }

    public override int Lookback { get; }

    /// <summary>Laid out [output, intercept and inputs].</summary>
    public Span<double> WeightsOf(int regression) => weights.AsSpan(regression * outputs * width, outputs * width);

    public override IReadOnlyDictionary<string, StoredArray> Weights() =>
        new Dictionary<string, StoredArray> { [Name] = StoredArray.Of(weights, regressions.Length, outputs, width) };

    protected override void ForecastScaled(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var (targets, steps, all) = (source.Layout.Targets, source.Horizon.Steps, origins.ToArray());
        var x = new Matrix(Math.Min(ChunkOrigins, all.Length), width - 1);
        foreach (var (index, regression) in regressions.Index())
        {
            var samples = new WindowSamples(source, all, Lookback, regression);
            var lastRow = (Lookback - 1) * regression.Leading;
            for (var first = 0; first < all.Length; first += ChunkOrigins)
            {
                var count = Math.Min(ChunkOrigins, all.Length - first);
                for (var i = 0; i < count; i++)
                {
                    samples.ReadFeatures(first + i, x[i]);
                }

                for (var output = 0; output < outputs; output++)
                {
                    var w = WeightsOf(index).Slice(output * width, width);
                    var (step, target) = Math.DivRem(output, regression.Layout.Targets);
                    for (var i = 0; i < count; i++)
                    {
                        forecasts[((first + i) * steps + step) * targets + regression.First + target] =
                            x[i][lastRow + target] + w[0] + TensorPrimitives.Dot<double>(w[1..], x[i]);
                    }
                }
            }
        }
    }
}
