using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>The rows after a group's last target value, which hold nothing but known covariates.</summary>
internal static class FutureRows
{
    /// <summary>Drops the groups without history, and whatever follows a history that is not known ahead.</summary>
    public static Table Trim(Table table, string file, List<string> notes)
    {
        var (targets, known) = (table.Schema.Targets, table.Schema.Positions(ColumnRole.Known));
        var past = table.Schema.Positions(ColumnRole.Past);
        var (groups, empty, dropped, kept) = (new List<SeriesGroup>(), new List<string>(), 0L, 0L);
        foreach (var group in table.Groups)
        {
            var history = group.HistoryLength(targets);
            if (history == 0)
            {
                empty.Add(group.Id ?? "");
                continue;
            }

            var length = Math.Max(history, group.HistoryLength(known));
            var columns = group.Slice(0, length).Columns
                .Select((column, c) => length > history && past.Contains(c) ? Blanked(column, history) : column);
            groups.Add(new SeriesGroup(group.Id, group.Start, [.. columns]));
            (dropped, kept) = (dropped + group.Length - length, kept + length - history);
        }

        if (groups.Count == 0)
        {
            throw new InputException($"The rows kept of '{file}' have no target value. Check --target, --from and --until.");
        }

        Note(empty.Count > 0, $"Groups left out for having no target value: {Wording.List(empty)}.");
        Note(dropped > 0, $"Left out at the end for having no target value: {Wording.Count(dropped, "row")}.");
        Note(kept > 0, $"Kept as the future of the known covariates: {Wording.Count(kept, "row")} with no target value.");
        return table with { Groups = groups };

        void Note(bool applies, string note) => notes.AddRange(applies ? [note] : []);
    }

    /// <summary>Lays the rows of a future file after the history of their groups.</summary>
    public static Table Append(Table table, Table future, string file, List<string> notes)
    {
        var (targets, grid) = (table.Schema.Targets, table.Schema.Grid);
        var (schema, recoded) = Appending.Recode(table.Schema, future);
        var coming = recoded.ToDictionary(group => group.Id ?? "");
        var groups = table.Groups.Select(group => coming.Remove(group.Id ?? "", out var rows)
            ? Extend(group, rows)
            : throw new InputException($"'{file}' has no rows for group '{group.Id}'.")).ToList();
        if (coming.Count > 0)
        {
            notes.Add($"Groups of {file} left out for having no history: {Wording.List(coming.Keys)}.");
        }

        return new Table(schema, groups);

        SeriesGroup Extend(SeriesGroup group, SeriesGroup rows)
        {
            var next = group.Start + group.HistoryLength(targets);
            var start = grid.Unit == StepUnit.Rows ? next : rows.Start;
            KnownFuture.RequireContinuation(group, next, (start, start + rows.Length), grid, $"'{file}'");
            var overlap = (int)Math.Max(0, next - start);
            var later = new SeriesGroup(group.Id, start + overlap, [.. rows.Columns.Select(column => column[overlap..])]);
            return SeriesGroup.Overlay([group, later]);
        }
    }

    private static double[] Blanked(double[] column, int first) =>
        [.. column.AsSpan(0, first), .. Enumerable.Repeat(double.NaN, column.Length - first)];
}
