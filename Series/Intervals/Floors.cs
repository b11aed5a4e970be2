using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Series.Intervals;

/// <summary>Keeps the forecasts of a series at zero or above for as long as it has never been negative.</summary>
internal sealed class Floors
{
    private readonly int targets;
    private readonly int[] firstNegative;

    /// <param name="isFree">Whether a group's target has no floor, whatever the table holds.</param>
    public Floors(Table table, Func<int, int, bool> isFree)
    {
        var columns = table.Schema.Targets;
        (targets, firstNegative) = (columns.Length, new int[table.Groups.Count * columns.Length]);
        for (var series = 0; series < firstNegative.Length; series++)
        {
            var (group, target) = Math.DivRem(series, targets);
            firstNegative[series] = isFree(group, target) ? 0
                : Array.FindIndex(table.Groups[group].Columns[columns[target]], value => value < 0) is >= 0 and var row ? row
                : int.MaxValue;
        }
    }

    /// <summary>The series that have no floor after their last row, each as group × targets + target.</summary>
    public int[] Lifted => [.. Enumerable.Range(0, firstNegative.Length).Where(series => firstNegative[series] < int.MaxValue)];

    public double At(Origin origin, int target) =>
        origin.Row < firstNegative[origin.Group * targets + target] ? 0 : double.NegativeInfinity;

    /// <param name="forecasts">Laid out [origin, step, target].</param>
    public void Raise(ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var width = forecasts.Length / Math.Max(1, origins.Length);
        for (var i = 0; i < forecasts.Length; i++)
        {
            // Minus infinity stays, so that a model which has diverged is found out.
            if (forecasts[i] is < 0 and > double.NegativeInfinity)
            {
                forecasts[i] = Math.Max(forecasts[i], At(origins[i / width], i % targets));
            }
        }
    }
}
