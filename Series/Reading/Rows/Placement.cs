using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>Sorts a file's rows into groups and onto a time grid.</summary>
internal sealed class Placement
{
    /// <summary>Marks the data of the error for a time between two steps.</summary>
    public const string OffGridMark = "off the grid";

    private readonly FileColumns file;
    private readonly RowTimes? times;
    private readonly Lazy<List<DateTime[]>> distinctTimes;
    private readonly bool isLater;

    /// <param name="grid">The dataset's grid, or null to find one.</param>
    public Placement(FileColumns file, RowTimes? times, Layout layout, RowRange range, TimeGrid? grid, List<string> notes)
    {
        (this.file, this.times) = (file, times);
        var groups = RowsByGroup(range);
        var order = layout.OrderBy is { } name ? file.Values(name)?.Numbers : null;
        if (groups.Any(group =>
            times is not null ? !IsSorted(group.Rows, row => times.AsWritten[row]) : !IsSorted(group.Rows, row => order?[row] ?? 0)))
        {
            notes.Add("The rows were not in order of time, and were sorted.");
            groups = groups.ConvertAll(group => group with
            {
                Rows = [.. times is not null ? group.Rows.OrderBy(row => times.AsWritten[row]) : group.Rows.OrderBy(row => order![row])],
            });
        }

        distinctTimes = new(() => groups.ConvertAll(group => group.Rows.Select(row => times!.Local[row]).Distinct().ToArray()));
        isLater = grid is not null;
        Grid = grid
            ?? (times is null || groups.Count == 0 ? TimeGrid.RowNumbers : FileGrid.Choose(distinctTimes.Value, times, file.File, notes));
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

        NoteRepeatsAndGaps(layout, notes);
        notes.AddRange(layout.Resample is null ? ClockChanges.Suspect(Groups, Grid) : []);
    }

    public TimeGrid Grid { get; }

    /// <summary>In order of their first row in the file.</summary>
    public IReadOnlyList<PlacedGroup> Groups { get; }

    private List<GroupRows> RowsByGroup(RowRange range)
    {
        var (groups, keeps) = (file.Groups, range.Keeps(times?.Clock ?? default));
        return
        [
            .. Enumerable.Range(0, file.Rows)
                .GroupBy(row => groups?.Codes[row] ?? 0)
                .Select(rows => new GroupRows(
                    groups?.Ids[rows.Key],
                    [.. rows.Where(row => times is null || (keeps(times.Local[row]) && !times.Void.Contains(row)))],
                    rows.Min(row => times?.Local[row])))
                .Where(group => group.Rows.Length > 0),
        ];
    }

    private static bool IsSorted<T>(int[] rows, Func<int, T> timeAt)
        where T : IComparable<T> => rows.Zip(rows.Skip(1)).All(pair => timeAt(pair.First).CompareTo(timeAt(pair.Second)) <= 0);

    private long[] Indices(int[] rows) => times is null
        ? [.. Enumerable.Range(0, rows.Length).Select(index => (long)index)]
        : Array.ConvertAll(rows, row => Grid.IndexOf(times.Local[row]) ?? throw OffGrid(row, times));

    private InputException OffGrid(int row, RowTimes times) => new(
        $"Line {file.Lines[row]} of '{file.File}': {times.Clock.Show(times.Local[row])} is off the time grid, " +
        $"which runs in steps of {Grid.Step} through {Grid.TimeAt(0)}" +
        (Grid.Open is { } open ? $", {open.Describe(Grid.Anchor, Grid.Size)}. " : ". ") +
        (isLater ? "Correct it." : $"Correct it, if it is a slip. {FileGrid.Advice(distinctTimes.Value)}"))
    {
        Data = { [OffGridMark] = true },
    };

    private PlacedGroup? Place(GroupRows group, long[] indices, RowRange range)
    {
        var rowZero = group.Earliest is { } earliest ? Grid.IndexAtOrAfter(Grid.Clock.Show(earliest)) : 0;
        var (start, end) = range.Cut(indices[0], indices[^1] + 1, rowZero);
        var kept = indices.Count(index => index < start)..indices.Count(index => index < end);
        if (kept.Start.Value >= kept.End.Value)
        {
            return null;
        }

        var places = Array.ConvertAll(indices[kept], index => (int)(index - start));
        return new PlacedGroup(group.Id, times is null ? 0 : start, (int)(end - start), group.Rows[kept], places);
    }

    private void NoteRepeatsAndGaps(Layout layout, List<string> notes)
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

        var rule = layout.Merge.ToString().ToLowerInvariant();
        if (layout.Resample is not null)
        {
            notes.Add($"The rows were gathered into steps of {Grid.Step} by their {rule}; --merge chooses another rule.");
        }
        else if (repeats > 0)
        {
            notes.Add(
                $"Repeated times were merged by their {rule}: {Wording.Count(repeats, "row")}, " +
                $"first on line {file.Lines[firstRepeat]}; --merge chooses another rule." +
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
