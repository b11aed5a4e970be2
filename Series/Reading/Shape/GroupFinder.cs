using Almanac.Series.Reading.Columns;

namespace Almanac.Series.Reading.Shape;

/// <summary>Finds the id columns of a long file: those under whose values the time axis repeats.</summary>
internal static class GroupFinder
{
    private const int MostColumns = 4, MostCandidates = 16, MostIdsPerTime = 4;

    /// <summary>Up to this share of repeated times are slips and changes of the clocks.</summary>
    private const double SlipShare = 0.02;

    /// <summary>The columns that, with the groups known so far, leave nearly every row a time of its own; or none.</summary>
    /// <param name="times">Each row's time, if the file has any.</param>
    public static List<string> Find(FileColumns file, DateTime[]? times, GivenRoles given)
    {
        var free = file.All.OfType<ValueBuffer>().Where(column => given[column.Name] is null or ColumnRole.Time && column.Count > 0)
            .ToList();
        var counter = times is null ? free.Find(column => given[column.Name] == ColumnRole.Time || Restarts(column)) : null;
        if (times is null && counter is null)
        {
            return [];
        }

        var (axis, _) = Number(file.Rows, row => (file.Groups?.Codes[row] ?? 0, times?[row].Ticks ?? (long)counter!.Numbers[row]));
        var repeats = file.Rows - (axis.Max() + 1);
        if (repeats < Math.Max(2, SlipShare * file.Rows))
        {
            return [];
        }

        var lastNumbers = free.FindLast(column => column.Kind == ColumnKind.Number && column != counter && !ColumnNames.IsId(column.Name));
        var crowd = axis.CountBy(time => time).Max(time => time.Value);
        var candidates = free.Where(column => column != counter && column != lastNumbers && CouldBeId(column))
            .Select(column => (column, Ids: Number(file.Rows, row => column.Identity(row))))
            .Where(found => found.Ids.Count > 1 && found.Ids.Count * 2 <= file.Rows
                && (ColumnNames.IsId(found.column.Name)
                    || found.Ids.Count <= (found.column.Kind == ColumnKind.Number ? crowd : MostIdsPerTime * crowd)))
            .OrderBy(found => found.column.Kind == ColumnKind.Number && !ColumnNames.IsId(found.column.Name))
            .Take(MostCandidates).ToList();

        var chosen = new List<ValueBuffer>();
        while (chosen.Count < MostColumns && candidates.Count > 0)
        {
            var (column, finer) =
                candidates.Select(found => (found.column, Axis: Number(file.Rows, row => (axis[row], found.Ids.Codes[row]))))
                .MaxBy(found => found.Axis.Count);
            chosen.Add(column);
            candidates.RemoveAll(found => found.column == column);
            axis = finer.Codes;
            if (file.Rows - finer.Count <= 2 * SlipShare * repeats)
            {
                return [.. free.Where(chosen.Contains).Select(id => id.Name)];
            }
        }

        return [];
    }

    private static bool CouldBeId(ValueBuffer column) => column.Kind == ColumnKind.Category || ColumnNames.IsId(column.Name)
        || Enumerable.Range(0, column.Numbers.Count).All(row => double.IsInteger(column.Numbers[row]));

    /// <summary>Whether a column counts steps, and starts over. It then stands for the time.</summary>
    private static bool Restarts(ValueBuffer column)
    {
        var (numbers, isNamed) =
            (column.Numbers, ColumnNames.IsOneOf(column.Name, "step", "t", "time", "time_idx", "ds", "period", "cycle"));
        var rows = Enumerable.Range(1, numbers.Count - 1);
        return column.Kind == ColumnKind.Number && double.IsInteger(numbers[0])
            && rows.All(
                row => numbers[row] == numbers[row - 1] + 1 || numbers[row] == numbers[0] || (isNamed && numbers[row] == numbers[row - 1]))
            && rows.Count(row => numbers[row] == numbers[row - 1] + 1) > (isNamed ? 1 : 0.8 * numbers.Count)
            && rows.Any(row => numbers[row] <= numbers[row - 1]);
    }

    /// <summary>Numbers the distinct keys of the rows.</summary>
    private static (int[] Codes, int Count) Number<T>(int rows, Func<int, T> keyOf)
        where T : notnull
    {
        var (codes, seen) = (new int[rows], new Dictionary<T, int>());
        for (var row = 0; row < rows; row++)
        {
            var key = keyOf(row);
            codes[row] = seen.TryGetValue(key, out var code) ? code : seen[key] = seen.Count;
        }

        return (codes, seen.Count);
    }
}
