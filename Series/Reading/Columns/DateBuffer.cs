using Almanac.Series.Reading.Cells;
using Almanac.Series.Time;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Columns;

/// <summary>
/// Each row's date, under every format that has fitted all cells so far. So the whole column decides whether the day or the
/// month comes first.
/// </summary>
internal sealed class DateBuffer(string file, string name, Layout layout) : ColumnBuffer(file, name)
{
    private readonly List<(DateFormat Format, Chunks<Timestamp> Times)> readings =
    [
        .. DatePattern.Formats(layout.TimeFormat).Where(format => (format.Order ?? layout.DateOrder) == (layout.DateOrder ?? format.Order))
            .Select(format => (format, new Chunks<Timestamp>())),
    ];

    private (int Line, string Text)? first;

    public bool Accepts(string text) => DateFormat.IsDate(text) || readings.Exists(reading => reading.Format.Parse(text) is not null);

    public override void Add(CellReader cells, int cell)
    {
        var text = cells[cell];
        first ??= (cells.Line, text.ToString());
        for (var i = readings.Count - 1; i >= 0; i--)
        {
            if (readings[i].Format.Parse(text) is { } time)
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
            throw Fault(cells.Line, text);
        }
    }

    public override InputException Fault(int line, ReadOnlySpan<char> text) => BadCell(
        line,
        text,
        layout.TimeFormat is { } format ? $"is not a time as --time-format '{format}' describes it. Correct the one or the other."
        : DateFormat.IsDate(text.ToString()) ? "is not written like the dates before it. Write all dates one way, such as 2024-01-31."
        : "is not a time such as 2024-01-31 or 2024-01-31 18:30. Correct it, give --time-format, or choose another column with --time.");

    /// <summary>The dates. Where several orders fit them all, the one that spaces them most evenly is taken.</summary>
    /// <param name="clockAt">What other columns add to a row's date.</param>
    public (Chunks<Timestamp> Times, DateFormat Format) Settle(Func<int, TimeSpan> clockAt, List<string> notes)
    {
        var rivals = readings.FindAll(reading => reading.Format.Order is not null);
        var (format, times) = rivals.Count < 2 || readings[0].Format.Order is null ? readings[0] : MostEven(rivals, clockAt);
        if (format.Order is { } order)
        {
            var part = order switch { DateOrder.DayFirst => "day", DateOrder.MonthFirst => "month", _ => "year" };
            notes.Add(rivals.Count == 1
                ? $"The dates in {Name} have the {part} first."
                : $"The dates in {Name} could be read in several orders, and are read with the {part} first; --time-format sets another.");
        }

        notes.AddRange(format.Description is { } numbers ? [$"The numbers in {Name} are read as {numbers}."] : []);
        return (times, format);
    }

    private (DateFormat, Chunks<Timestamp>) MostEven(List<(DateFormat Format, Chunks<Timestamp> Times)> rivals, Func<int, TimeSpan> clockAt)
    {
        var (line, text) = first!.Value;
        var best = rivals.GroupBy(rival => Unevenness(rival.Times, clockAt)).MinBy(tied => tied.Key)!.ToList();
        var dayFirst = best.FindIndex(rival => rival.Format.Order == DateOrder.DayFirst);
        if (dayFirst < 0 || best[0].Format.Order != DateOrder.MonthFirst)
        {
            return best[0];
        }

        // Dots are not written between a month and its day.
        var (one, other) = (best[0].Times, best[dayFirst].Times);
        return text.AsSpan(0, 3).Contains('.') ? best[dayFirst] : throw BadCell(
            line,
            text,
            FormattableString.Invariant($"and the dates after it could end on {one[one.Count - 1].Local:d MMMM yyyy} ") +
            FormattableString.Invariant($"or on {other[other.Count - 1].Local:d MMMM yyyy}, so their order is ambiguous. ") +
            "Give --time-format mdy if the month comes first, or dmy if the day does.");
    }

    /// <summary>The number of rows that whole days would spread over; for other times, their span.</summary>
    private static (bool, long) Unevenness(Chunks<Timestamp> dates, Func<int, TimeSpan> clockAt)
    {
        var ticks = Enumerable.Range(0, dates.Count).Select(row => dates[row].Local.Ticks + clockAt(row).Ticks);
        DateTime[] times = [.. ticks.Distinct().Order().Select(tick => new DateTime(Math.Clamp(tick, 0, DateTime.MaxValue.Ticks)))];
        return GridFinder.Find([times]) is not { } grid ? (false, 1)
            : grid.AnyDayOfMonth || times.Any(time => grid.IndexOf(time) is null || time.TimeOfDay != times[0].TimeOfDay)
                ? (true, (times[^1] - times[0]).Ticks)
            : (false, grid.IndexOf(times[^1])!.Value - grid.IndexOf(times[0])!.Value + 1);
    }
}
