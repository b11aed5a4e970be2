using Almanac.Series.Time;

namespace Almanac.Series.Tables;

/// <summary>Where a stored group lies on the time grid.</summary>
/// <param name="Position">Its place among the dataset's groups.</param>
/// <param name="HistoryEnd">The index after its last row with a target value.</param>
internal sealed record GroupExtent(int Position, string? Id, long Start, long HistoryEnd, long End);

/// <summary>Rows for one group, and the group's extent once it has them.</summary>
internal sealed record GroupChange(GroupExtent Extent, SeriesGroup Rows);

/// <summary>Fits a table of further rows to a dataset.</summary>
internal static class Appending
{
    /// <summary>A gap may be this long, or as long as the group, before it is taken for a wrong date.</summary>
    private const int LongestGap = 100_000;

    /// <summary>The dataset's schema with any new labels, and the rows in its codes at their places.</summary>
    public static (Schema Schema, List<GroupChange> Changes) Fit(Schema schema, IReadOnlyList<GroupExtent> stored, Table more)
    {
        (schema, var groups) = Recode(schema, more);
        var known = stored.ToDictionary(extent => extent.Id ?? "");
        var (targets, position) = (schema.Targets, stored.Count);
        RequireStep(groups, known, schema.Grid);
        var changes = new List<GroupChange>();
        foreach (var group in groups)
        {
            var history = group.HistoryLength(targets);
            if (!known.TryGetValue(group.Id ?? "", out var extent))
            {
                changes.Add(history > 0
                    ? new GroupChange(new GroupExtent(position++, group.Id, group.Start, group.Start + history, group.End), group)
                    : throw new InputException($"The new group '{group.Id}' has no target values."));
                continue;
            }

            var rows = Place(group, extent, schema.Grid);
            changes.Add(new GroupChange(
                extent with
                {
                    Start = Math.Min(extent.Start, rows.Start),
                    HistoryEnd = history > 0 ? Math.Max(extent.HistoryEnd, rows.Start + history) : extent.HistoryEnd,
                    End = Math.Max(extent.End, rows.End),
                },
                rows));
        }

        return (schema, changes);
    }

    /// <summary>A table with further rows laid over the groups that it has.</summary>
    public static Table Overlay(Table table, Table more)
    {
        var targets = table.Schema.Targets;
        var (schema, groups) = Recode(table.Schema, more);
        var byId = groups.ToDictionary(group => group.Id ?? "");
        return new Table(schema, [.. table.Groups.Select(group => byId.TryGetValue(group.Id ?? "", out var rows)
            ? Continued(group, Place(rows, Extent(group), schema.Grid))
            : group)]);

        SeriesGroup Continued(SeriesGroup group, SeriesGroup rows)
        {
            KnownFuture.RequireContinuation(group, Extent(group).HistoryEnd, (rows.Start, rows.End), schema.Grid, "The future");
            return SeriesGroup.Overlay([group, rows]);
        }

        GroupExtent Extent(SeriesGroup group) => new(0, group.Id, group.Start, group.Start + group.HistoryLength(targets), group.End);
    }

    /// <summary>The schema with any new labels after its own, and the further rows in those codes.</summary>
    public static (Schema Schema, IReadOnlyList<SeriesGroup> Groups) Recode(Schema schema, Table more)
    {
        var sameColumns = schema.Columns.Select(Identity).SequenceEqual(more.Schema.Columns.Select(Identity));
        if (!sameColumns || schema.Grid != more.Schema.Grid)
        {
            throw new InputException("The rows do not have the dataset's columns and time step. Was it replaced meanwhile?");
        }

        var columns = schema.Columns.ToArray();
        var values = more.Groups.Select(group => group.Columns.ToArray()).ToList();
        for (var c = 0; c < columns.Length; c++)
        {
            if (columns[c].Kind == ColumnKind.Category)
            {
                columns[c] = columns[c] with { Labels = [.. columns[c].Labels.Union(more.Schema.Columns[c].Labels)] };
                var codeOf = columns[c].Labels.Index().ToDictionary(label => label.Item, label => (double)label.Index);
                var codes = more.Schema.Columns[c].Labels.Select(label => codeOf[label]).ToArray();
                foreach (var group in values)
                {
                    group[c] = Array.ConvertAll(group[c], code => double.IsNaN(code) ? code : codes[(int)code]);
                }
            }
        }

        return (schema with { Columns = columns },
            [.. more.Groups.Zip(values, (group, own) => new SeriesGroup(group.Id, group.Start, own))]);

        static (string, ColumnRole, ColumnKind) Identity(Column column) => (column.Name, column.Role, column.Kind);
    }

    /// <summary>Daily rows lie on an hourly grid too, so new rows that all keep a longer step are refused.</summary>
    private static void RequireStep(IReadOnlyList<SeriesGroup> groups, Dictionary<string, GroupExtent> stored, TimeGrid grid)
    {
        var distances = groups.Where(group => stored.ContainsKey(group.Id ?? "")).SelectMany(group =>
        {
            var end = stored[group.Id ?? ""].End;
            var rows = Enumerable.Range(0, group.Length)
                .Where(row => group.Start + row >= end && group.Columns.Any(column => !double.IsNaN(column[row]))).ToList();
            return rows.Zip(rows.Skip(1), (first, second) => second - first);
        }).ToList();
        if (grid.Unit != StepUnit.Rows && distances.Count > 1 && distances.Min() > 1 && distances.Max() <= 1.15 * distances.Min())
        {
            throw new InputException(
                $"The new rows lie {distances.Min()} steps apart, but the dataset's step is {grid.Step}. Give a row for every step.");
        }
    }

    private static SeriesGroup Place(SeriesGroup rows, GroupExtent extent, TimeGrid grid)
    {
        if (grid.Unit == StepUnit.Rows)
        {
            return new SeriesGroup(rows.Id, extent.HistoryEnd, rows.Columns);
        }

        var gap = Math.Max(rows.Start - extent.End, extent.Start - rows.End);
        return gap <= Math.Max(LongestGap, extent.End - extent.Start)
            ? rows
            : throw new InputException(
                $"The rows from {grid.TimeAt(rows.Start)} lie {gap} steps away from the stored ones, which run from " +
                $"{grid.TimeAt(extent.Start)} to {grid.TimeAt(extent.End - 1)}. Check their dates.");
    }
}
