using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>Chooses the time grid of a dataset's first file.</summary>
internal static class FileGrid
{
    /// <summary>Below this share of its rows filled, a step under a day is only the precision of the stamps.</summary>
    private const double LeastFilled = 0.2;

    /// <param name="groups">Each group's distinct times, in order.</param>
    public static TimeGrid Choose(IReadOnlyList<DateTime[]> groups, RowTimes times, string file, List<string> notes)
    {
        var step = times.Layout.Resample;
        var grid = (step is null ? GridFinder.Find(groups) : new TimeGrid(step.Unit, step.Size, groups[0][0]))
            ?? throw new InputException($"Too few rows in '{file}' to find its time step: a series needs 2 different times, has 1.");
        grid = OpenHours.Narrow(grid with { Offset = times.Clock.Offset, Zone = times.Clock.Zone }, groups.SelectMany(group => group));
        if (step is null && grid is { Unit: StepUnit.Ticks, Size: < TimeSpan.TicksPerDay } && IsIrregular(groups, grid.Size))
        {
            throw new InputException($"The times in '{file}' are irregular: they keep to no step. {Advice(groups)}");
        }

        if (grid.Open is { } open)
        {
            notes.Add($"The times run {open.Describe(grid.Anchor, grid.Size)}, and so will the forecast's.");
        }

        if (grid.AnyDayOfMonth)
        {
            notes.Add("The day or the hour shifts a little from month to month; each date is taken to stand for its month.");
        }

        return grid;
    }

    public static string Advice(IEnumerable<DateTime[]> groups) =>
        $"Gather the rows into steps with, for example, --resample {Resampling.Suggest(Median(Distances(groups)))} --merge mean " +
        "(or sum, or last).";

    private static bool IsIrregular(IReadOnlyList<DateTime[]> groups, long step) => step < LeastFilled * Median(Distances(groups));

    private static List<long> Distances(IEnumerable<DateTime[]> groups) =>
        [.. groups.SelectMany(times => times.Zip(times.Skip(1), (first, second) => (second - first).Ticks))];

    private static long Median(List<long> distances) => distances.Order().ElementAtOrDefault((distances.Count - 1) / 2);
}
