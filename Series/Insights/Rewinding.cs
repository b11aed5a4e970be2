using Almanac.Series.Tables;

namespace Almanac.Series.Insights;

internal static class Rewinding
{
    /// <summary>The table as it was when it had so many groups and rows of history, if its rows came in order of time.</summary>
    public static Table Rewound(this Table table, int groups, long rows)
    {
        var targets = table.Schema.Targets;
        var kept = table.Groups.Take(groups).Select(group => (Group: group, History: group.HistoryLength(targets))).ToList();
        var (early, end) = (kept.Min(own => own.Group.Start), kept.Max(own => own.Group.End));
        while (end - early > 1)
        {
            var middle = early + (end - early) / 2;
            (early, end) = kept.Sum(own => Math.Clamp(middle - own.Group.Start, 0, own.History)) < rows ? (middle, end) : (early, middle);
        }

        return table with
        {
            Groups = [.. kept.Select(own =>
                own.Group.Start + own.History <= end ? own.Group : own.Group.Slice(0, (int)Math.Max(1, end - own.Group.Start)))],
        };
    }
}
