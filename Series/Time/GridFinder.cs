using System.Numerics;

namespace Almanac.Series.Time;

/// <summary>Finds the calendar that some times lie on.</summary>
internal static class GridFinder
{
    /// <summary>When more than this share of the times lie between the usual steps, they are no slips.</summary>
    private const double SlipShare = 0.1;

    /// <summary>A finer step must leave at least this share of its rows filled.</summary>
    private const double LeastFilled = 0.1;

    private const int MostShiftDays = 7;

    /// <summary>
    /// The grid of the most common step, or of a finer one where that explains many more times. Some times may still lie
    /// off it. Null when no group has two times.
    /// </summary>
    /// <param name="groups">Each group's distinct times, in order.</param>
    public static TimeGrid? Find(IReadOnlyList<DateTime[]> groups)
    {
        var pairs = groups.SelectMany(times => times.Zip(times.Skip(1)));
        var steps = pairs.CountBy(Step).ToList();
        if (steps.Count == 0)
        {
            return null;
        }

        var usual = steps.MinBy(step => (-step.Value, step.Key)).Key;
        var onStep = pairs.Where(pair => Step(pair) == usual).SelectMany(pair => new[] { pair.First, pair.Second });

        // Months are counted from the latest day of a month that occurs, so that month ends stay month ends.
        var anchor = usual.Unit == StepUnit.Months ? onStep.MaxBy(time => time.Day) : onStep.First();
        var grid = new TimeGrid(usual.Unit, usual.Size, anchor);
        var all = groups.SelectMany(times => times);
        var slips = all.Count(time => grid.IndexOf(time) is null);
        if ((slips > 0 || (usual.Unit == StepUnit.Ticks && steps.Count > 1)) && OnceAMonth(pairs, all) is { } monthly)
        {
            return monthly;
        }

        if (slips <= SlipShare * all.Count())
        {
            return grid;
        }

        var finest = usual.Unit == StepUnit.Months
            ? CommonDivisor(all.Select(time => (long)TimeGrid.MonthsBetween(anchor, time)))
            : CommonDivisor(all.Select(time => (time - anchor).Ticks));
        return finest >= LeastFilled * usual.Size || usual.Unit == StepUnit.Months ? grid with { Size = finest } : grid;
    }

    /// <summary>The grid of months, quarters or years whose day shifts a little, as their last working day does.</summary>
    private static TimeGrid? OnceAMonth(IEnumerable<(DateTime First, DateTime Second)> pairs, IEnumerable<DateTime> all)
    {
        if (pairs.Any(pair => (pair.Second - pair.First).Days < 28 - MostShiftDays)
            || all.Max(time => time.Day) - all.Min(time => time.Day) > MostShiftDays)
        {
            return null;
        }

        var days = all.Select(time => time.Date).Distinct().Order().ToList();
        var isLate = days.TrueForAll(day => day.Day > 30 - MostShiftDays);
        var anchor = isLate ? new DateTime(days[0].Year, 12, 31) : days.MinBy(day => day.Day);
        var size = CommonDivisor(days.Select(day => (long)TimeGrid.MonthsBetween(days[0], day)));

        // A month of 31 days keeps the ends of the others, where the step passes through one.
        anchor = !isLate || TimeGrid.MonthsBetween(anchor, days[0]) % size == 0 ? anchor : days.MaxBy(day => day.Day);
        return new TimeGrid(StepUnit.Months, size, anchor)
        {
            AnyDayOfMonth = true,
            AvoidsWeekends = !days.Exists(day => day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday),
        };
    }

    private static (StepUnit Unit, long Size) Step((DateTime First, DateTime Second) pair)
    {
        var months = TimeGrid.MonthsBetween(pair.First, pair.Second);
        return months > 0 && (pair.First.AddMonths(months) == pair.Second || pair.Second.AddMonths(-months) == pair.First)
            ? (StepUnit.Months, months)
            : (StepUnit.Ticks, (pair.Second - pair.First).Ticks);
    }

    private static long CommonDivisor(IEnumerable<long> numbers) =>
        (long)numbers.Aggregate(BigInteger.Zero, (divisor, number) => BigInteger.GreatestCommonDivisor(divisor, number));
}
