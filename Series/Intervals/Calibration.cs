namespace Almanac.Series.Intervals;

/// <summary>
/// The widths of a model's intervals. Half a width is the product of the series' volatility at the origin (plus a cushion), its
/// usual error at that step in such units, and a quantile of the errors that were left over. Each array has a row for every series
/// that the model knows, and a last one for any other.
/// </summary>
/// <param name="Cushions">What is added to the volatility, so that a calm spell does not close the interval.</param>
/// <param name="Spreads">Laid out [series, step].</param>
/// <param name="Quantiles">Laid out [series, mark].</param>
internal sealed record Calibration(Volatility Volatility, double[] Cushions, double[] Spreads, double[] Quantiles)
{
    /// <summary>A cushion's share of the series' usual volatility.</summary>
    public const double CushionShare = 0.25;

    /// <summary>The levels whose quantiles are kept; others lie on the line between two. Saved models depend on this list.</summary>
    public static double[] Marks { get; } = [0, 10, 20, 30, 40, 50, 60, 70, 75, 80, 85, 90, 92.5, 95, 97.5, 98, 99, 99.5, Levels.Highest];

    /// <summary>The row for a series that the model does not know.</summary>
    public int Stranger => Cushions.Length - 1;

    /// <summary>What a series' errors are measured in, at an origin with this volatility.</summary>
    /// <param name="cushion">NaN for a series that has none of its own.</param>
    public static double Unit(double volatility, double cushion) =>
        double.IsNaN(volatility) ? cushion * (1 + 1 / CushionShare)
        : double.IsNaN(cushion) ? volatility * (1 + CushionShare)
        : volatility + cushion;

    /// <summary>Writes half the width of a series' interval at each step. A higher level never gives a narrower one.</summary>
    public void HalfWidths(int series, double volatility, double level, Span<double> into)
    {
        // A series with no errors of its own that has not moved yet may still move as the others do.
        var cushion = series == Stranger ? double.NaN : Cushions[series];
        var unit = double.IsNaN(cushion) && !(volatility > 0) ? Unit(double.NaN, Cushions[Stranger]) : Unit(volatility, cushion);
        var reach = unit * Quantile(series, level);
        for (var step = 0; step < into.Length; step++)
        {
            into[step] = reach * Spreads[series * into.Length + step];
        }
    }

    /// <summary>About the mean size of a known series' held-out errors at a step; 0 where it had none.</summary>
    public double Usual(int series, int step) =>
        double.IsNaN(Cushions[series])
            ? 0
            : Unit(double.NaN, Cushions[series]) * Spreads[series * (Spreads.Length / Cushions.Length) + step];

    private double Quantile(int series, double level)
    {
        var above = Array.FindIndex(Marks, mark => mark >= level);
        var (low, high) = (Quantiles[series * Marks.Length + above - 1], Quantiles[series * Marks.Length + above]);
        return Math.Min(high, low + (high - low) * (level - Marks[above - 1]) / (Marks[above] - Marks[above - 1]));
    }
}
