using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Rows;
using Almanac.Series.Reading.Shape;

namespace Almanac.Series.Reading;

/// <summary>Finds the covariates that go on after the targets have ended, and so are known ahead.</summary>
internal static class BlankTail
{
    private const int FewColumns = 6;
    private const double LongestShare = 0.3;

    /// <param name="targets">None, if they are still open. The number columns that end first are then taken for them.</param>
    /// <returns>Those covariates, and how many rows they run ahead in every group.</returns>
    public static (List<ValueBuffer> Ahead, int Rows) Find(
        IReadOnlyList<PlacedGroup> groups, List<ValueBuffer> targets, List<ValueBuffer> open)
    {
        var isNamed = targets.Count > 0;
        var blanks = targets.Concat(open)
            .ToDictionary(column => column, column => groups.Select(group => BlankRows(group, column)).ToList());
        targets = isNamed ? targets : open.FindAll(column => column.Kind == ColumnKind.Number && blanks[column].Min() > 0);
        var tails = groups.Select((_, group) => targets.Select(target => blanks[target][group]).DefaultIfEmpty().Min()).ToList();
        var ahead = open.FindAll(column => tails.Min() > 0 && blanks[column].Max() == 0 && column.Count * 2 > column.Numbers.Count);

        // In a panel, a series that is published late or has ended does not make covariates of the others.
        var isFuture = isNamed
            || (ahead.Exists(column => ColumnNames.IsForesight(column.Name)) || (tails.Min() > 1 && ahead.Count <= FewColumns))
            && targets.TrueForAll(target => blanks[target].SequenceEqual(tails) && IsOtherwiseFull(target))
            && groups.Zip(tails).All(group => group.Second <= LongestShare * group.First.Length);
        return isFuture ? (ahead, tails.Min()) : ([], 0);

        bool IsOtherwiseFull(ValueBuffer target) => target.Count >= 0.8 * (target.Numbers.Count - tails.Sum());
    }

    private static int BlankRows(PlacedGroup group, ValueBuffer column) =>
        Array.FindLastIndex(group.Rows, column.HasValue) is >= 0 and var last ? group.Places[^1] - group.Places[last] : group.Length;
}
