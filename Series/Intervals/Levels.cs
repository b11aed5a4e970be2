using System.Globalization;

namespace Almanac.Series.Intervals;

/// <summary>The percentages of coming values that intervals should hold.</summary>
internal static class Levels
{
    public const double Lowest = 1, Highest = 99.9;

    private const int Most = 20;

    public static IReadOnlyList<double> Usual { get; } = [80, 95];

    /// <summary>In rising order, each once.</summary>
    /// <exception cref="InputException">A level is out of range.</exception>
    public static double[] Check(IReadOnlyList<double> levels)
    {
        foreach (var level in levels.Where(level => level is not (>= Lowest and <= Highest)))
        {
            throw new InputException($"--levels has {Name(level)}; a level is a percentage from {Name(Lowest)} to {Name(Highest)}.");
        }

        return levels.Distinct().Order().ToArray() is { Length: <= Most } distinct
            ? distinct
            : throw new InputException($"--levels has {levels.Count} levels; it takes at most {Most}.");
    }

    public static string CoverageKey(double level) => "coverage" + Name(level);

    public static string LowerKey(double level) => "lo" + Name(level);

    public static string UpperKey(double level) => "hi" + Name(level);

    private static string Name(double level) => level.ToString(CultureInfo.InvariantCulture);
}
