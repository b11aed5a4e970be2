using Almanac.Series.Time;

namespace Almanac.Series.Seasons;

internal enum CycleKind
{
    TimeOfDay,
    Weekday,
    DayOfMonth,
    DayOfYear,
    MonthOfYear,

    /// <summary>A period that was found in the rows, and that the calendar does not name.</summary>
    Rows,
}

/// <summary>Something that comes round again, so that each row's place in it is known ahead.</summary>
/// <param name="Places">A row's place is from 0 to one less than this.</param>
internal sealed record Cycle(CycleKind Kind, int Places)
{
    private const double Day = TimeSpan.TicksPerDay, Week = 7 * Day, Year = 365.25 * Day;
    private const int MinutesADay = 1440;

    /// <summary>The cycles that so many training rows go round often enough to learn from.</summary>
    public static Cycle[] Of(TimeGrid grid, int rows, IEnumerable<int> periods)
    {
        var named = CalendarCycles.Of(grid);
        var unnamed = periods.Where(period => !named.Any(cycle => Math.Round(cycle) == period));
        return [.. OnCalendar(grid, rows), .. unnamed.Select(period => new Cycle(CycleKind.Rows, period))];
    }

    /// <summary>The place of the row at an index of the grid, by the data's own clock.</summary>
    public int PlaceOf(TimeGrid grid, long index) => Kind == CycleKind.Rows || grid.TimeAt(index)?.Local is not { } time
        ? (int)((index % Places + Places) % Places)
        : Kind switch
        {
            CycleKind.TimeOfDay => (int)(time.TimeOfDay.Ticks * Places / TimeSpan.TicksPerDay),
            CycleKind.Weekday => ((int)time.DayOfWeek + 6) % 7,
            CycleKind.DayOfMonth => time.Day - 1,

            // Counted in a leap year, so that a date has one place in every year.
            CycleKind.DayOfYear => new DateTime(2000, time.Month, time.Day).DayOfYear - 1,
            _ => (time.Month - 1) * Places / 12,
        };

    private static IEnumerable<Cycle> OnCalendar(TimeGrid grid, int rows)
    {
        if (grid.Unit != StepUnit.Ticks)
        {
            return grid is { Unit: StepUnit.Months, Size: < 12 } && rows * grid.Size >= 24
                ? [new(CycleKind.MonthOfYear, (int)(12 / grid.Size))]
                : [];
        }

        var rowsAWeek = grid.Open is { } open ? open.DailyRows * open.DaysAWeek() : Week / grid.Size;
        var span = rows / rowsAWeek * Week;
        (bool Learnable, Cycle Cycle)[] cycles =
        [
            (grid.Size < Day && span >= 2 * Day, new(CycleKind.TimeOfDay, (int)Math.Min(Math.Ceiling(Day / grid.Size), MinutesADay))),
            (grid.Size < Week && span >= 2 * Week, new(CycleKind.Weekday, 7)),
            (grid.Size <= Day && span >= Year / 2, new(CycleKind.DayOfMonth, 31)),
            (grid.Size < Year / 2 && span >= 1.5 * Year, new(CycleKind.DayOfYear, 366)),
        ];
        return cycles.Where(pair => pair.Learnable).Select(pair => pair.Cycle);
    }
}
