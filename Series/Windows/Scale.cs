namespace Almanac.Series.Windows;

internal enum Scaler
{
    /// <summary>Each series less its mean, over its deviation.</summary>
    ZScore,

    /// <summary>Each series over its largest magnitude.</summary>
    Max,

    /// <summary>All targets of all groups over one largest magnitude, which keeps their relative sizes.</summary>
    GlobalMax,
}

/// <summary>How one number column of one group becomes a model's input.</summary>
/// <param name="Unit">0 for a column that never varied in training: it taught nothing, so it always reads as 0.</param>
/// <param name="Mean">Stands in for rows before the first value.</param>
/// <param name="Constant">Whether the training rows all held one value.</param>
internal readonly record struct Scale(double Center, double Unit, double Mean, bool Constant)
{
    /// <summary>Keeps a wild value from overflowing single precision.</summary>
    private const double Limit = 1e9;

    public float Apply(double value) =>
        Unit == 0 ? 0 : (float)Math.Clamp(((double.IsNaN(value) ? Mean : value) - Center) / Unit, -Limit, Limit);

    public double Undo(double scaled) => Center + Unit * scaled;
}
