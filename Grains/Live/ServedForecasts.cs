using Almanac.Models;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;

namespace Almanac.Grains.Live;

/// <summary>Tells apart the forecasts that are logged from one version of the rows.</summary>
internal readonly record struct ServedKey(long Search, int Position, int LastStep);

/// <summary>Turns a prediction into what is logged of it, and that into errors.</summary>
internal static class ServedForecasts
{
    /// <summary>What is logged of one group of a prediction, with the model's own levels.</summary>
    /// <param name="index">The group's place in <paramref name="recent"/>.</param>
    /// <param name="key">Its last step may be short of the model's.</param>
    public static ServedForecast Of(Table recent, int index, Prediction prediction, Predictor predictor, ServedKey key)
    {
        var (group, targets, horizon) = (recent.Groups[index], recent.Schema.Targets, predictor.Horizon);
        var (first, count) = (index * horizon.Steps * targets.Length, (key.LastStep - horizon.FirstStep + 1) * targets.Length);
        var (own, origin) = (first..(first + count), group.Start + group.HistoryLength(targets) - 1);
        double[] usual = [.. predictor.UsualErrors(group.Id).Take(count)];
        return new ServedForecast(key.Search, key.Position, origin, horizon.FirstStep, key.LastStep, prediction.Values[own], usual)
        {
            Bands = [.. prediction.At(predictor.Levels).Bands.Select(band => new ServedBand(band.Level, band.Lower[own], band.Upper[own]))],
        };
    }

    /// <summary>The errors of the steps whose truth is among a group's rows.</summary>
    public static ErrorSums Score(ServedForecast forecast, SeriesGroup rows, int[] targets)
    {
        var sums = new ErrorSums();
        for (var i = 0; i < forecast.Values.Length; i++)
        {
            var row = forecast.Origin + forecast.FirstStep + i / targets.Length - rows.Start;
            var truth = row >= 0 && row < rows.Length ? rows.Columns[targets[i % targets.Length]][row] : double.NaN;
            if (!double.IsNaN(truth))
            {
                sums.Add(truth - forecast.Values[i], forecast.Usual.ElementAtOrDefault(i));
                foreach (var band in forecast.Bands)
                {
                    sums.Count(Levels.CoverageKey(band.Level), truth >= band.Lower[i] && truth <= band.Upper[i] ? 1 : 0);
                }
            }
        }

        return sums;
    }
}
