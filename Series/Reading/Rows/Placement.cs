using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>Sorts a file's rows into groups and onto a time grid.</summary>
internal sealed class Placement
{
    private readonly FileColumns file;
    private readonly RowTimes? times;

    /// <param name="grid">The dataset's grid, or null to find one.</param>
    public Placement(FileColumns file, RowTimes? times, RowRange range, TimeGrid? grid, List<string> notes)
    {
        (this.file, this.times) = (file, times);
        var groups = RowsByGroup(range);
        if (times is not null && groups.Any(group => !IsSorted(group.Rows, times.Local)))
        {
            notes.Add("The rows were not in order of time, and were sorted.");
            groups = [.. groups.Select(group => group with { Rows = [.. group.Rows.OrderBy(row => times.Local[row])] })];
        }

        Grid = grid
            ?? (times is null || groups.Count == 0 ? TimeGrid.RowNumbers : FindGrid(groups.Select(group => group.Rows), times));
        var indexed = groups.Select(group => (group.Rows, Indices: Indices(group.Rows))).ToList();
        if (times is not null)
        {
            StrayTimes.Refuse(indexed, Grid, file);
        }

        Groups = [.. groups.Zip(indexed, (group, at) => Place(group, at.Indices, range)).OfType<PlacedGroup>()];
        if (Groups.Count == 0)
        {
            throw new InputException($"No rows of '{file.File}' are left by {range.Text}.");
        }

        NoteRepeatsAndGaps(notes);
    }

    public TimeGrid Grid { get; }

    /// <summary>In order of their first row in the file.</summary>
    public IReadOnlyList<PlacedGroup> Groups { get; }

    private List<GroupRows> RowsByGroup(RowRange range)
    {
        var groups = file.Groups;
        return
        [
            .. Enumerable.Range(0, file.Rows)
                .GroupBy(row => groups?.Codes[row] ?? 0)
                .Select(rows => new GroupRows(
                    groups?.Ids[rows.Key],
                    [.. rows.Where(row => times is null || range.HasTime(times.Local[row], times.Offset))],
                    rows.Min(row => times?.Local[row])))
                .Where(group => group.Rows.Length > 0),
        ];
    }

    private static bool IsSorted(int[] rows, DateTime[] local) =>
        rows.Zip(rows.Skip(1)).All(pair => local[pair.First] <= local[pair.Second]);

    private TimeGrid FindGrid(IEnumerable<int[]> groups, RowTimes times)
    {
        var grid = GridFinder.Find([.. groups.Select(rows => rows.Select(row => times.Local[row]).Distinct().ToArray())])
            ?? throw new InputException(
                $"Too few rows in '{file.File}' to find its time step: a series needs 2 different times, has 1.");
        return grid with { Offset = times.Offset };
    }

    private long[] Indices(int[] rows) => times is null
        ? [.. Enumerable.Range(0, rows.Length).Select(index => (long)index)]
        : Array.ConvertAll(rows, row => Grid.IndexOf(times.Local[row]) ?? throw OffGrid(row, times));

    private InputException OffGrid(int row, RowTimes times) => new(
        $"Line {file.Lines[row]} of '{file.File}': {new Timestamp(times.Local[row], Grid.Offset)} is off the time grid, " +
        $"which runs in steps of {Grid.Step} through {Grid.TimeAt(0)}. " +
        "Correct it, or --ignore the time column to take the rows in order.");

    private PlacedGroup? Place(GroupRows group, long[] indices, RowRange range)
    {
        var rowZero = group.Earliest is { } earliest ? Grid.IndexAtOrAfter(new Timestamp(earliest)) : 0;
        var (start, end) = range.Cut(indices[0], indices[^1] + 1, rowZero);
        var kept = indices.Count(index => index < start)..indices.Count(index => index < end);
        if (kept.Start.Value >= kept.End.Value)
        {
            return null;
        }

        var places = Array.ConvertAll(indices[kept], index => (int)(index - start));
        return new PlacedGroup(group.Id, times is null ? 0 : start, (int)(end - start), group.Rows[kept], places);
    }

    private void NoteRepeatsAndGaps(List<string> notes)
    {
        var (rows, repeats, firstRepeat) = (0L, 0L, 0);
        foreach (var group in Groups)
        {
            rows += group.Rows.Length;
            for (var i = 1; i < group.Places.Length; i++)
            {
                if (group.Places[i] == group.Places[i - 1] && repeats++ == 0)
                {
                    firstRepeat = group.Rows[i];
                }
            }
        }

        if (repeats > 0)
        {
            notes.Add(
                $"Repeated times were merged by their mean: {Wording.Count(repeats, "row")}, " +
                $"first on line {file.Lines[firstRepeat]}." +
                (repeats * 3 > rows ? " If the file holds several series, name their id column with --group." : ""));
        }

        if (Groups.Sum(group => (long)group.Length) - (rows - repeats) is > 0 and var gaps)
        {
            notes.Add($"The file has no row for {Wording.Count(gaps, "time")}; such gaps count as missing values.");
        }
    }

    /// <param name="Earliest">The group's first time in the file, kept or not, from which its rows are numbered.</param>
    private sealed record GroupRows(string? Id, int[] Rows, DateTime? Earliest);
}
