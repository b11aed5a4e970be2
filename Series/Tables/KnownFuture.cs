using Almanac.Series.Time;

namespace Almanac.Series.Tables;

internal static class KnownFuture
{
    /// <summary>Throws, with the times expected, unless some rows join on to a group's history.</summary>
    /// <param name="next">The index after the history.</param>
    public static void RequireContinuation(SeriesGroup group, long next, (long Start, long End) rows, TimeGrid grid, string subject)
    {
        if (rows.Start > group.End || rows.End <= next)
        {
            throw new InputException(
                $"{subject} must continue the history{(group.Id is null ? "" : $" of group '{group.Id}'")}, which ends at " +
                $"{grid.TimeAt(next - 1)}, but runs from {grid.TimeAt(rows.Start)} to {grid.TimeAt(rows.End - 1)}. " +
                $"The times expected are {grid.TimesFrom(next)}.");
        }
    }

    /// <summary>Throws unless every known covariate has values that reach the end of the horizon in every group.</summary>
    public static void Require(Table table, int horizon)
    {
        var (schema, targets) = (table.Schema, table.Schema.Targets);
        foreach (var known in schema.Positions(ColumnRole.Known))
        {
            foreach (var group in table.Groups)
            {
                var history = group.HistoryLength(targets);
                var ahead = group.Columns[known].AsSpan(history).LastIndexOfAnyExcept(double.NaN) + 1;

                // A few gaps are filled, but rows at a longer step than the history's are the wrong rows.
                var coming = group.Columns[known].AsSpan(history, Math.Min(ahead, horizon));
                var filled = coming.Length - coming.Count(double.NaN);
                ahead = filled * 2 <= coming.Length ? filled : ahead;
                if (ahead < horizon)
                {
                    var next = group.Start + history;
                    var times = schema.Grid.TimeAt(next) is { } first ? $" ({first} to {schema.Grid.TimeAt(next + horizon - 1)})" : "";
                    throw new InputException(
                        $"The known covariate '{schema.Columns[known].Name}'{(group.Id is null ? "" : $" of group '{group.Id}'")} " +
                        $"has too few coming rows: needs {horizon}{times}, has {ahead}. Give them with --future FILE.");
                }
            }
        }
    }
}
