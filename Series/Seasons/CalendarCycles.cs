using Almanac.Series.Time;

namespace Almanac.Series.Seasons;

/// <summary>The periods that a time step makes likely.</summary>
internal static class CalendarCycles
{
    private const double Day = TimeSpan.TicksPerDay, Week = 7 * Day, Year = 365.25 * Day;

    /// <summary>In rows, shortest first. Not always whole: a year has 52.18 weeks.</summary>
    public static double[] Of(TimeGrid grid)
    {
        if (grid.Open is { } open)
        {
            var week = (double)open.DailyRows * open.DaysAWeek();
            double[] rows = grid.Size < Day ? [open.DailyRows, week] : [week, week * Year / Week];
            return [.. rows.Distinct().Where(cycle => cycle >= 2)];
        }

        double[] spans = grid.Unit switch
        {
            StepUnit.Months => [12],
            StepUnit.Ticks => grid.Size < Day ? [Day, Week] : [Week, Year],
            _ => [],
        };
        return [.. spans.Select(span => span / grid.Size).Where(rows => rows >= 2)];
    }
}
