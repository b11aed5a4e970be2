namespace Almanac.Models;

/// <summary>A forecast from each group's last row. Arrays are laid out [group, step, target], in the data's own units.</summary>
/// <param name="Bands">In rising order of level; none for 0/1 targets.</param>
/// <param name="ShortGroups">The positions of the groups that a baseline forecast, for want of history.</param>
internal sealed record Prediction(double[] Values, IReadOnlyList<Band> Bands, IReadOnlyList<int> ShortGroups);

internal sealed record Band(double Level, double[] Lower, double[] Upper);
