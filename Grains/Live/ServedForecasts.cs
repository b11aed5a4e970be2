using Almanac.Grains.Champions;
using Almanac.Models;
using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;

namespace Almanac.Grains.Live;

/// <summary>Turns a prediction into what is logged of it, and that into errors.</summary>
internal static class ServedForecasts
{
    /// <param name="lastStep">The query may have wanted fewer steps than the model gives.</param>
    public static ServedForecast[] Of(
        Table recent, List<int> positions, Prediction prediction, Horizon horizon, int lastStep, Champion model)
    {
        var targets = recent.Schema.Targets;
        return [.. recent.Groups.Select((group, i) =>
        {
            var first = i * horizon.Steps * targets.Length;
            var own = first..(first + (lastStep - horizon.FirstStep + 1) * targets.Length);
            var (origin, usual) = (group.Start + group.HistoryLength(targets) - 1, prediction.Usual is [] ? [] : prediction.Usual[own]);
            return new ServedForecast(model.Trial.Search, positions[i], origin, horizon.FirstStep, lastStep, prediction.Values[own], usual)
            {
                Bands = [.. prediction.Bands.Select(band => new ServedBand(band.Level, band.Lower[own], band.Upper[own]))],
            };
        })];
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
