namespace Almanac.Series.Tables;

internal static class KnownFuture
{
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
