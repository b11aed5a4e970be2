namespace Almanac.Models;

/// <summary>A forecast from each group's last row. Arrays are laid out [group, step, target], in the data's own units.</summary>
/// <param name="Bands">In rising order of level; none for 0/1 targets.</param>
/// <param name="ShortGroups">The positions of the groups that a baseline forecast, for want of history.</param>
internal sealed record Prediction(double[] Values, IReadOnlyList<Band> Bands, IReadOnlyList<int> ShortGroups)
{
    /// <summary>With the bands of just these levels.</summary>
    public Prediction At(IReadOnlyList<double> levels) => this with { Bands = [.. Bands.Where(band => levels.Contains(band.Level))] };
}

internal sealed record Band(double Level, double[] Lower, double[] Upper);
