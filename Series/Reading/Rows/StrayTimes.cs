using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>Refuses times so far from the rest that the table would be mostly gap.</summary>
internal static class StrayTimes
{
    private const int HarmlessGap = 100;
    private const double StrayShare = 0.01;
    private const int StrayRows = 3;
    private const int HarmlessRows = 100_000;
    private const int MostRowsPerRow = 50;

    /// <param name="groups">Each group's rows in order of time, with their grid indices.</param>
    public static void Refuse(IReadOnlyList<(int[] Rows, long[] Indices)> groups, TimeGrid grid, FileColumns file)
    {
        var gaps = groups.Where(group => group.Rows.Length > 1).Select(group => Widest(group.Rows, group.Indices)).ToList();
        if (gaps.All(gap => gap.Steps <= MostRowsPerRow))
        {
            return;
        }

        // Measured against the whole file's times, since one group of a long file may well be sparse.
        var longest = Math.Max(HarmlessGap, groups.SelectMany(group => group.Indices).Distinct().Count());
        var spread = groups.Sum(group => group.Indices[^1] - group.Indices[0] + 1.0);
        var mostlyGap = spread > Math.Clamp(MostRowsPerRow * (double)file.Rows, HarmlessRows, Array.MaxLength);
        if (gaps.Where(gap => mostlyGap || (gap.CutsOffFew && gap.Steps > longest)).MaxBy(gap => gap.Steps) is { } stray)
        {
            throw new InputException(
                $"Line {file.Lines[stray.Row]} of '{file.File}': {grid.TimeAt(stray.Index)} lies " +
                $"{Wording.Count(stray.Steps, "step")} of {grid.Step} {(stray.IsLate ? "after" : "before")} the other rows. " +
                $"Correct it, or leave it out by giving {(stray.IsLate ? "--until" : "--from")} a time.");
        }
    }

    private static Gap Widest(int[] rows, long[] indices)
    {
        var after = Enumerable.Range(1, rows.Length - 1).MaxBy(i => indices[i] - indices[i - 1]);
        var isLate = after * 2 >= rows.Length;
        var (edge, cutOff) = isLate ? (after, rows.Length - after) : (after - 1, after);
        var few = cutOff <= Math.Max(StrayRows, StrayShare * rows.Length);
        return new Gap(indices[after] - indices[after - 1], rows[edge], indices[edge], isLate, few);
    }

    /// <summary>A gap, and the row beside it on the side with fewer rows.</summary>
    private sealed record Gap(long Steps, int Row, long Index, bool IsLate, bool CutsOffFew);
}
