namespace Almanac.Series.Windows;

/// <summary>What the scalers need to know of a column's training values. The default summarises no values.</summary>
internal readonly record struct ColumnSummary(long Count, double Min, double Max, double Mean, double Deviation)
{
    public bool Constant => Min == Max;

    public double Magnitude => Math.Max(Math.Abs(Min), Math.Abs(Max));

    public static ColumnSummary Of(ReadOnlySpan<double> rows, Fill fill)
    {
        var (count, min, max) = (0L, double.PositiveInfinity, double.NegativeInfinity);
        foreach (var row in rows)
        {
            if (Value(row) is var value && !double.IsNaN(value))
            {
                (count, min, max) = (count + 1, Math.Min(min, value), Math.Max(max, value));
            }
        }

        if (count == 0 || min == max)
        {
            return count == 0 ? default : new(count, min, max, min, 0);
        }

        // Taken as shares of the range, so that neither a high level nor a huge spread costs digits or overflows.
        var (range, sum, squares) = (max - min, 0.0, 0.0);
        foreach (var row in rows)
        {
            if ((Value(row) - min) / range is var share && !double.IsNaN(share))
            {
                (sum, squares) = (sum + share, squares + share * share);
            }
        }

        var mean = sum / count;
        return new(count, min, max, min + range * mean, range * Math.Sqrt(Math.Max(0, squares / count - mean * mean)));

        double Value(double row) => double.IsNaN(row) && fill == Fill.Zero ? 0 : row;
    }

    /// <summary>The summary of both sets of values together.</summary>
    public static ColumnSummary Pool(ColumnSummary a, ColumnSummary b)
    {
        if (a.Count == 0 || b.Count == 0)
        {
            return a.Count == 0 ? b : a;
        }

        var (share, distance) = ((double)b.Count / (a.Count + b.Count), b.Mean - a.Mean);
        var within = double.Hypot(Math.Sqrt(1 - share) * a.Deviation, Math.Sqrt(share) * b.Deviation);
        var deviation = double.Hypot(within, Math.Sqrt(share * (1 - share)) * distance);
        return new(a.Count + b.Count, Math.Min(a.Min, b.Min), Math.Max(a.Max, b.Max), a.Mean + share * distance, deviation);
    }
}
