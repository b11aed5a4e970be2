using Almanac.Series;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Grains.Forecasts;

/// <summary>Gives a model's numbers their groups, series and times.</summary>
internal sealed class ForecastLayout
{
    private readonly Table recent;
    private readonly int[] targets;
    private readonly int[] shown;

    /// <param name="series">The targets wanted, or none for all.</param>
    public ForecastLayout(Table recent, IReadOnlyList<string> series)
    {
        (this.recent, targets) = (recent, recent.Schema.Targets);
        var names = targets.Select(column => recent.Schema.Columns[column].Name).ToList();
        shown = series.Count == 0
            ? [.. Enumerable.Range(0, targets.Length)]
            : [.. series.Distinct().Select(name => names.IndexOf(name) is >= 0 and var target
                ? target
                : throw new NotFoundException(Names.Unknown("series", name, names)))];
    }

    /// <param name="values">Laid out [group, step, target].</param>
    public List<ForecastPoint> Points(double[] values, Horizon horizon, int lastStep) => Lay(
        horizon.FirstStep,
        lastStep,
        (group, target, step, _) => values[(group * horizon.Steps + step - horizon.FirstStep) * targets.Length + target] is var value
            && double.IsFinite(value)
                ? value
                : throw new AlmanacException("The model's forecast from the newest rows is not a number. Check them for extreme values."));

    public List<ForecastPoint> History(int rows) => Lay(
        1 - Math.Min(rows, recent.Groups.Select(group => group.Length).DefaultIfEmpty().Max()),
        0,
        (group, target, _, row) => row < 0 ? double.NaN : recent.Groups[group].Columns[targets[target]][row]);

    private List<ForecastPoint> Lay(int firstStep, int lastStep, Func<int, int, int, int, double> valueAt)
    {
        var points = new List<ForecastPoint>();
        foreach (var (position, group) in recent.Groups.Index())
        {
            var origin = group.HistoryLength(targets) - 1;
            foreach (var target in shown)
            {
                for (var step = firstStep; step <= lastStep; step++)
                {
                    if (valueAt(position, target, step, origin + step) is var value && !double.IsNaN(value))
                    {
                        var time = recent.Schema.Grid.TimeAt(group.Start + origin + step);
                        points.Add(new ForecastPoint(group.Id, recent.Schema.Columns[targets[target]].Name, time, step, value));
                    }
                }
            }
        }

        return points;
    }
}
