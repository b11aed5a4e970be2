using Almanac.Series.Reading.Cells;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Columns;

/// <summary>
/// Each row's date, under every format that has fitted all cells so far. So the whole column decides whether the day or the
/// month comes first.
/// </summary>
/// <param name="order">The order that an earlier file settled.</param>
internal sealed class DateBuffer(string file, string name, DateOrder? order) : ColumnBuffer(file, name)
{
    private readonly List<(DateFormat Format, Chunks<Timestamp> Times)> readings =
    [
        .. DateFormat.All.Where(format => order is null || format.Order is null || format.Order == order)
            .Select(format => (format, new Chunks<Timestamp>())),
    ];

    public override void Add(CellReader cells, int cell)
    {
        var text = cells[cell];
        for (var i = readings.Count - 1; i >= 0; i--)
        {
            if (readings[i].Format.TryParse(text, out var time))
            {
                readings[i].Times.Add(time);
            }
            else
            {
                readings.RemoveAt(i);
            }
        }

        if (readings.Count == 0)
        {
            throw BadCell(cells.Line, text, DateFormat.IsDate(text.ToString())
                ? "is not written like the dates before it. Write all dates one way, such as 2024-01-31."
                : "is not a time such as 2024-01-31 or 2024-01-31 18:30. Correct it, or choose another column with --time.");
        }
    }

    /// <summary>The dates. Where either order fits them all, the one that spaces them more evenly is taken.</summary>
    public (Chunks<Timestamp> Times, DateOrder? Order) Settle(List<string> notes)
    {
        var (format, times) = readings.Count == 1 || readings[0].Format.Order is null
            ? readings[0]
            : readings.MinBy(reading => Unevenness(reading.Times));
        if (format.Order is { } settled)
        {
            var first = settled == DateOrder.DayFirst ? "day" : "month";
            notes.Add(readings.Count == 1
                ? $"The dates in {Name} have the {first} first."
                : $"The dates in {Name} could have the day or the month first, and are read with the {first} first.");
        }

        return (times, format.Order ?? order);
    }

    /// <summary>The number of rows that the dates would spread over.</summary>
    private static long Unevenness(Chunks<Timestamp> times)
    {
        DateTime[] days = [.. Enumerable.Range(0, times.Count).Select(row => times[row].Local.Date).Distinct().Order()];
        return GridFinder.Find([days]) is not { } grid ? 1
            : days.Any(day => grid.IndexOf(day) is null) ? long.MaxValue
            : grid.IndexOf(days[^1])!.Value - grid.IndexOf(days[0])!.Value + 1;
    }
}
