using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models;

/// <summary>The window parameter, and the lengths that suit a problem.</summary>
internal static class Lookback
{
    public const int MostRows = 1_000_000;

    private const int Short = 24, Long = 168, LongestPeriod = 336;

    public static IntParameter Window { get; } = new("window", "Rows of history that a forecast reads", 1, MostRows);

    /// <summary>A few horizons, two of the shortest period and one of the longest, as far as cost and the rows allow.</summary>
    public static int Suited(ProblemShape shape)
    {
        var horizons = (int)Math.Clamp(3L * shape.Horizon.Length, Short, Long);
        var periods = shape.Periods.Concat(shape.Periods.Take(1).Select(period => 2 * period).Where(rows => rows <= Long));
        return Math.Min(periods.Where(rows => rows <= LongestPeriod).Append(horizons).Max(), Longest(shape));
    }

    /// <summary>The longest window that leaves most of an average group's training rows as origins.</summary>
    public static int Longest(ProblemShape shape) =>
        (int)Math.Clamp((shape.TotalTrainingRows / shape.Groups - shape.Horizon.Length) / 3, 1, MostRows);

    /// <summary>Why the training rows hold no whole window with its forecast rows, or null when they do.</summary>
    public static string? WhyTooLong(int window, ProblemShape shape) => WhyTooFewRows(
        $"window {window} at horizon {shape.Horizon.Length}", (long)window + shape.Horizon.Length, shape);

    public static string? WhyTooFewRows(string purpose, long needed, ProblemShape shape) =>
        needed > shape.TrainingRows ? $"Too few training rows for {purpose}: needs {needed}, has {shape.TrainingRows}." : null;
}
