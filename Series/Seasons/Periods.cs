using Almanac.Series.Tables;

namespace Almanac.Series.Seasons;

internal static class Periods
{
    /// <summary>The seasonal periods of a table's targets, shortest first, from the first rows of each group.</summary>
    public static int[] Find(Table table, IReadOnlyList<int> rows) => [];
}
