using System.Text.Json.Serialization;

namespace Almanac.Series.Windows;

internal enum Scaler
{
    /// <summary>Each series less its mean, over its deviation.</summary>
    ZScore,

    /// <summary>Each series over its largest magnitude.</summary>
    Max,

    /// <summary>All targets of all groups over one largest magnitude, which keeps their relative sizes.</summary>
    GlobalMax,

    /// <summary>As <see cref="ZScore"/>, but of the targets' logarithms, for series whose swings grow with their level.</summary>
    Log,
}

/// <summary>How one number column of one group becomes a model's input.</summary>
/// <param name="Unit">0 for a column that never varied in training: it taught nothing, so it always reads as 0.</param>
/// <param name="Mean">Stands in for rows before the first value.</param>
/// <param name="Constant">Whether the training rows all held one value.</param>
internal readonly record struct Scale(double Center, double Unit, double Mean, bool Constant)
{
    /// <summary>Keeps a wild value from overflowing single precision.</summary>
    private const double Limit = 1e9;

    /// <summary>A logarithm's forecast is held within this many units of its centre, so that undoing it stays finite.</summary>
    private const double LogLimit = 30;

    /// <summary>Above 0 for a log scale: values far beyond it count by their logarithm, and smaller ones, zero too, as they are.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double Knee { get; init; }

    /// <summary>What a scaled unit is in the column's own, at its mean.</summary>
    [JsonIgnore]
    public double Slope => Knee > 0 ? Unit * double.Hypot(Knee, Mean) : Unit;

    /// <summary>The scale that gives the rows' logarithms a mean of 0 and a deviation of 1. The rows must vary.</summary>
    public static Scale Logarithmic(IEnumerable<double> rows, ColumnSummary summary)
    {
        var typical = double.Hypot(summary.Mean, summary.Deviation);
        var knee = summary.Min > 0 ? Math.Max(summary.Min / 2, typical / 100) : typical / 4;
        var bent = ColumnSummary.Of([.. rows.Select(value => Math.Asinh(value / knee))], Fill.Previous);
        return new Scale(bent.Mean, bent.Deviation, summary.Mean, Constant: false) { Knee = knee };
    }

    public float Apply(double value) =>
        Unit == 0 ? 0 : (float)Math.Clamp((Bend(double.IsNaN(value) ? Mean : value) - Center) / Unit, -Limit, Limit);

    public double Undo(double scaled) =>
        Knee > 0 ? Knee * Math.Sinh(Center + Math.Clamp(Unit * scaled, -LogLimit, LogLimit)) : Center + Unit * scaled;

    private double Bend(double value) => Knee > 0 ? Math.Asinh(value / Knee) : value;
}
