using Almanac.Models;
using Almanac.Series;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Grains.Forecasts;

/// <summary>Gives a model's numbers their groups, series and times.</summary>
internal sealed class ForecastLayout
{
    private const int GroupsNamed = 5;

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

    public List<ForecastPoint> Points(Prediction prediction, Horizon horizon, int lastStep) =>
        Lay(horizon.FirstStep, lastStep, (group, target, step, _) =>
        {
            var i = (group * horizon.Steps + step - horizon.FirstStep) * targets.Length + target;
            return double.IsFinite(prediction.Values[i]) && prediction.Bands.All(band => double.IsFinite(band.Upper[i] - band.Lower[i]))
                ? (prediction.Values[i],
                    [.. prediction.Bands.Select(band => new ForecastInterval(band.Level, band.Lower[i], band.Upper[i]))])
                : throw new AlmanacException("The model's forecast from the newest rows is not a number. Check them for extreme values.");
        });

    public List<ForecastPoint> History(int rows) => Lay(
        1 - Math.Min(rows, recent.Groups.Select(group => group.Length).DefaultIfEmpty().Max()),
        0,
        (group, target, _, row) => (row < 0 ? double.NaN : recent.Groups[group].Columns[targets[target]][row], []));

    /// <summary>The note on groups that a baseline forecast.</summary>
    public string TooShort(IReadOnlyList<int> groups, string model, int needed)
    {
        var names = string.Join(", ", groups.Take(GroupsNamed).Select(group => $"'{recent.Groups[group].Id}'"));
        var subject = recent.Groups[groups[0]].Id is null ? "The data is"
            : groups.Count == 1 ? $"Group {names} is"
            : $"Groups {names}{(groups.Count > GroupsNamed ? $" and {groups.Count - GroupsNamed:N0} more" : "")} are";
        return $"{subject} too short for {model}, which needs {needed:N0} rows. A baseline repeats the last season or value instead.";
    }

    private List<ForecastPoint> Lay(int firstStep, int lastStep, Func<int, int, int, int, (double, ForecastInterval[])> valueAt)
    {
        var points = new List<ForecastPoint>();
        foreach (var (position, group) in recent.Groups.Index())
        {
            var origin = group.HistoryLength(targets) - 1;
            foreach (var target in shown)
            {
                for (var step = firstStep; step <= lastStep; step++)
                {
                    if (valueAt(position, target, step, origin + step) is var (value, intervals) && !double.IsNaN(value))
                    {
                        var time = recent.Schema.Grid.TimeAt(group.Start + origin + step);
                        points.Add(new(group.Id, recent.Schema.Columns[targets[target]].Name, time, step, value) { Intervals = intervals });
                    }
                }
            }
        }

        return points;
    }
}
