using Almanac.Models.Linear;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Classical;

/// <summary>Regressions of one size, each forecasting its targets as their last values plus any function of the window.</summary>
internal abstract class RegressionForecaster(Regression[] regressions, int window) : ScaledForecaster
{
    public sealed override int Lookback => window;

    protected sealed override void ForecastScaled(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var (all, targets) = (origins.ToArray(), source.Layout.Targets);
        foreach (var (index, regression) in regressions.Index())
        {
            var samples = new WindowSamples(source, all, window, regression);
            var (inputs, changes) = (new double[samples.Features], new double[samples.Outputs]);
            var last = inputs.AsSpan((window - 1) * regression.Leading, regression.Layout.Targets);
            for (var i = 0; i < all.Length; i++)
            {
                samples.ReadFeatures(i, inputs);
                Predict(index, inputs, last, changes);
                var forecast = forecasts[(i * source.Horizon.Steps * targets + regression.First)..];
                for (var output = 0; output < changes.Length; output++)
                {
                    forecast[output / last.Length * targets + output % last.Length] = last[output % last.Length] + changes[output];
                }
            }
        }
    }

    /// <summary>Writes the changes from the last values, laid out [step, target].</summary>
    protected abstract void Predict(int regression, ReadOnlySpan<double> inputs, ReadOnlySpan<double> last, Span<double> changes);
}
