using System.Numerics.Tensors;
using Almanac.Series.Evaluation;

namespace Almanac.Series.Intervals;

/// <summary>How much a series has moved lately: its mean absolute change over a lag, in its newest rows.</summary>
/// <param name="Changes">How many changes the mean is taken over.</param>
internal sealed record Volatility(int Lag, int Changes)
{
    private const int FewestChanges = 48, MostChanges = 504;

    /// <summary>As <see cref="For"/> could have made it.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public bool IsSound => Lag is >= 1 and <= MostChanges && Changes is >= 1 and <= MostChanges;

    public static Volatility For(ProblemShape shape)
    {
        var lag = shape.Periods is [var shortest and <= MostChanges, ..] ? shortest : 1;
        var changes = (int)Math.Clamp(Math.Max(3L * shape.Horizon.Length, 3 * lag), FewestChanges, MostChanges);

        // Whole seasons, or the result would swing with the time of day.
        return new Volatility(lag, changes - changes % lag);
    }

    /// <param name="seen">A column up to the origin.</param>
    /// <returns>NaN when no two values can be compared.</returns>
    public double At(ReadOnlySpan<double> seen, Fill fill)
    {
        var lag = seen.Length > Lag + 1 ? Lag : 1;
        var count = Math.Min(Changes, seen.Length - lag);
        if (count <= 0)
        {
            return double.NaN;
        }

        Span<double> changes = stackalloc double[count];
        var later = seen[^count..];
        var earlier = seen[^(count + lag)..^lag];
        TensorPrimitives.Subtract(later, earlier, changes);
        if (TensorPrimitives.SumOfMagnitudes<double>(changes) is var whole && !double.IsNaN(whole))
        {
            return whole / count;
        }

        var (sum, present) = (0.0, 0);
        for (var i = 0; i < count; i++)
        {
            if (Math.Abs(Value(later[i]) - Value(earlier[i])) is var change && !double.IsNaN(change))
            {
                (sum, present) = (sum + change, present + 1);
            }
        }

        return sum / present;

        double Value(double row) => double.IsNaN(row) && fill == Fill.Zero ? 0 : row;
    }
}
