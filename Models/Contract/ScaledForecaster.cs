using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models;

/// <summary>A forecaster that works in scaled units. This turns its output back into the data's own.</summary>
internal abstract class ScaledForecaster : Forecaster
{
    /// <summary>Whether its outputs for 0/1 targets are logits, and not yet probabilities.</summary>
    protected virtual bool GivesLogits => false;

    public sealed override void Forecast(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        ForecastScaled(source, origins, forecasts);
        if (source.Transform.HasBinaryTargets)
        {
            // A key that has been silent so far may yet sound, so no series counts as constant.
            foreach (ref var logit in GivesLogits ? forecasts : [])
            {
                logit = 1 / (1 + Math.Exp(-logit));
            }

            source.Transform.Bound(forecasts);
            return;
        }

        var (targets, steps) = (source.Layout.Targets, source.Horizon.Steps);
        for (var i = 0; i < origins.Length; i++)
        {
            for (var target = 0; target < targets; target++)
            {
                var scale = source.Scale(origins[i].Group, target);
                double? level = IsConstant(source, origins[i], target) ? source.LastValue(origins[i], target) : null;
                for (var step = 0; step < steps; step++)
                {
                    ref var forecast = ref forecasts[(i * steps + step) * targets + target];
                    forecast = level ?? scale.Undo(forecast);
                }
            }
        }
    }

    protected abstract void ForecastScaled(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts);

    // A series that never moved in training taught nothing, so it repeats its last value. A new one is judged by its window.
    private bool IsConstant(WindowSource source, Origin origin, int target)
    {
        var constant = source.Scale(origin.Group, target).Constant;
        if (constant || source.WasTrainedOn(origin.Group, target))
        {
            return constant;
        }

        var window = new double[Lookback];
        source.Unscaled(origin, target, origin.Row + 1 - Lookback, window);
        return !window.AsSpan().ContainsAnyExcept(window[^1], double.NaN);
    }
}
