using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>
/// Numbers the series that a transform was fitted on, for models that keep something for each. A series is known by its target and
/// its scale, so 0/1 targets, which have no scales of their own, count as one series in all groups.
/// </summary>
internal sealed class SeriesIndex
{
    private readonly Dictionary<(int Target, Scale Scale), int> numbers = [];

    public SeriesIndex(InputTransform transform)
    {
        foreach (var (target, column) in transform.Columns.Take(transform.Layout.Targets).Index())
        {
            foreach (var scale in column.Scales.Count == 0 ? [column.Pooled] : column.Scales.OfType<Scale>())
            {
                numbers.TryAdd((target, scale), numbers.Count);
            }
        }
    }

    public int Count => numbers.Count;

    /// <summary>Null for a series that had no training rows.</summary>
    public int? Of(WindowSource source, int group, int target) =>
        numbers.TryGetValue((target, source.Scale(group, target)), out var number) ? number : null;
}
