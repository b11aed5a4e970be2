using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>
/// Numbers the series that a transform was fitted on, for models that keep something for each. A 0/1 target, such as a key of a
/// piano, counts as one series in all groups.
/// </summary>
internal sealed class SeriesIndex(InputTransform transform)
{
    public int Count => (transform.HasBinaryTargets ? 1 : transform.Groups.Count) * transform.Layout.Targets;

    /// <summary>Null for a series that had no training values.</summary>
    public int? Of(WindowSource source, int group, int target) => transform.HasBinaryTargets ? target
        : source.WasTrainedOn(group, target) ? transform.PositionOf(source.Table.Groups[group].Id) * transform.Layout.Targets + target
        : null;
}
