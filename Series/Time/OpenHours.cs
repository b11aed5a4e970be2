using System.Numerics;

namespace Almanac.Series.Time;

/// <summary>The part of the week in which a market or a shop has rows. The rest is no gap: it is not on the time axis.</summary>
/// <param name="Days">A bit for each open day, Sunday's the lowest.</param>
/// <param name="DailyRows">The rows of an open day, from the anchor's time of day on.</param>
internal sealed record OpenHours(int Days, int DailyRows)
{
    private const int AllDays = 127, MondayToFriday = 62;

    public int DaysAWeek() => BitOperations.PopCount((uint)Days);

    /// <summary>The grid without the days and hours that the times regularly skip, if there are any.</summary>
    public static TimeGrid Narrow(TimeGrid grid, IEnumerable<DateTime> times)
    {
        if (grid.Unit != StepUnit.Ticks || TimeSpan.TicksPerDay % grid.Size != 0 || grid.Zone is not null)
        {
            return grid;
        }

        var days = times.GroupBy(time => time.Date)
            .Select(day => (Date: day.Key, First: day.Min().TimeOfDay.Ticks, Last: day.Max().TimeOfDay.Ticks)).ToList();
        var (first, last) = (days.Min(day => day.Date), days.Max(day => day.Date));
        var (opens, closes) = (days.Min(day => day.First), days.Max(day => day.Last));
        var (wholeDay, span) = ((int)Math.Min(TimeSpan.TicksPerDay / grid.Size, int.MaxValue), (last - first).Days + 1);
        var hours = new OpenHours(
            days.Aggregate(0, (open, day) => open | (1 << (int)day.Date.DayOfWeek)),
            (int)Math.Min((closes - opens) / grid.Size + 1, wholeDay));

        // One weekend is enough to show the working week; any other pattern has to come back.
        var filled = days.Count / (span * hours.DaysAWeek() / 7.0);
        var skipsDays = hours.Days != AllDays && (hours.Days == MondayToFriday ? span > 7 && filled > 0.6 : span > 20 && filled > 0.8);
        var skipsHours = days.Count >= 3 && hours.DailyRows > 1 && hours.DailyRows <= 0.8 * wholeDay
            && days.Count(day => day.First == opens && day.Last == closes) > 0.6 * days.Count;
        return !skipsDays && !skipsHours ? grid : grid with
        {
            Anchor = first.AddTicks(skipsHours ? opens : grid.Anchor.TimeOfDay.Ticks % grid.Size),
            Open = new OpenHours(skipsDays ? hours.Days : AllDays, skipsHours ? hours.DailyRows : wholeDay),
        };
    }

    public DateTime TimeAt(long index, DateTime anchor, long step)
    {
        var day = FloorDivide(index, DailyRows);
        var week = FloorDivide(day, DaysAWeek());
        var offset = OpenOffsets(anchor).ElementAt((int)(day - week * DaysAWeek()));
        return anchor.AddTicks((week * 7 + offset) * TimeSpan.TicksPerDay + (index - day * DailyRows) * step);
    }

    /// <summary>The index of the last row that is not after a time.</summary>
    public long StepsTo(DateTime time, DateTime anchor, long step)
    {
        var ticks = (time - anchor).Ticks;
        var day = FloorDivide(ticks, TimeSpan.TicksPerDay);
        var week = FloorDivide(day, 7);
        var (before, weekday) = (week * DaysAWeek(), (int)(day - week * 7));
        for (var offset = 0; offset < weekday; offset++)
        {
            before += IsOpen(anchor, offset) ? 1 : 0;
        }

        return before * DailyRows + (IsOpen(anchor, weekday) ? Math.Min((ticks - day * TimeSpan.TicksPerDay) / step, DailyRows - 1) : -1);
    }

    /// <summary>For example "Monday to Friday, from 09:30 to 15:30".</summary>
    public string Describe(DateTime anchor, long step)
    {
        var days = Days == AllDays ? "every day" : Days == MondayToFriday ? "Monday to Friday"
            : string.Join(", ", Enum.GetValues<DayOfWeek>().Where(day => ((Days >> (int)day) & 1) == 1));
        return DailyRows * step == TimeSpan.TicksPerDay
            ? days
            : FormattableString.Invariant($"{days}, from {anchor:HH:mm} to {anchor.AddTicks((DailyRows - 1) * step):HH:mm}");
    }

    private static long FloorDivide(long number, long divisor) => number / divisor - (number % divisor < 0 ? 1 : 0);

    private bool IsOpen(DateTime anchor, int daysLater) => ((Days >> (((int)anchor.DayOfWeek + daysLater) % 7)) & 1) == 1;

    private IEnumerable<int> OpenOffsets(DateTime anchor) => Enumerable.Range(0, 7).Where(offset => IsOpen(anchor, offset));
}
