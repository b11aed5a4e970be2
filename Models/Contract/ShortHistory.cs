using Almanac.Models.Baselines;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models;

/// <summary>Gives a baseline the origins that have too few rows behind them for a model, in scoring as in serving.</summary>
internal static class ShortHistory
{
    /// <summary>A baseline's certain 0 or 1 would be a far worse probability than any model's.</summary>
    public static bool IsTooShort(this Forecaster forecaster, WindowSource source, Origin origin) =>
        origin.Row + 1 < forecaster.FewestRows && !source.Transform.HasBinaryTargets;

    /// <summary>As <see cref="Forecaster.Forecast"/>, but a short history repeats its last season, or else its last value.</summary>
    public static void ForecastAny(this Forecaster forecaster, WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var width = source.Horizon.Steps * source.Layout.Targets;
        for (int first = 0, end; first < origins.Length; first = end)
        {
            var isShort = forecaster.IsTooShort(source, origins[first]);
            for (end = first + 1; end < origins.Length && forecaster.IsTooShort(source, origins[end]) == isShort;)
            {
                end++;
            }

            var chosen = isShort ? SeasonalNaive.Repeating(source.Transform.Periods is [var shortest, ..] ? shortest : 1) : forecaster;
            chosen.Forecast(source, origins[first..end], forecasts[(first * width)..(end * width)]);
        }
    }
}
