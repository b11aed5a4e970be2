using System.Globalization;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Series.Evaluation;

internal enum Part
{
    Training,
    Validation,
    Test,
}

/// <summary>The rows of one group at which validation and test begin, and at which its history ends.</summary>
internal readonly record struct GroupSplit(int Validation, int Test, int End)
{
    public (int First, int End) Rows(Part part) => part switch
    {
        Part.Training => (0, Validation),
        Part.Validation => (Validation, Test),
        _ => (Test, End),
    };
}

/// <summary>Where validation and test begin in each group.</summary>
internal sealed class Split
{
    private const double HeldShare = 0.15;
    private const int AmpleHorizons = 30, SeveralOrigins = 12;
    private const int AmpleRows = 10_000;

    private readonly Func<SeriesGroup, int, (long Validation, long Test)> boundaries;

    private Split(Func<SeriesGroup, int, (long, long)> boundaries) => this.boundaries = boundaries;

    /// <summary>The fewest rows that the default split can divide: a horizon a part, and a row to start from.</summary>
    public static long RowsNeeded(Horizon horizon) => 3L * horizon.Length + 1;

    /// <summary>
    /// Holds out 15% each for validation and test: never less than a horizon, and no more once a part is ample. On short data
    /// validation takes up to a quarter, so that it has several origins. A group too short to divide is all training.
    /// </summary>
    public static Split Default(Horizon horizon) => new((_, rows) =>
    {
        if (rows < RowsNeeded(horizon))
        {
            return (rows, rows);
        }

        var test = Math.Clamp((long)(rows * HeldShare), horizon.Length, Math.Max((long)AmpleHorizons * horizon.Length, AmpleRows));
        var several = Math.Min(horizon.Steps + SeveralOrigins - 1L, Math.Min(rows / 4, rows - test - horizon.Length - 1));
        return (rows - test - Math.Max(test, several), rows - test);
    });

    /// <summary>Reads "A,B", each a fraction, a row number or a time.</summary>
    public static Split Parse(string text, TimeGrid grid)
    {
        if (text.Split(',', StringSplitOptions.TrimEntries) is not [var first, var second])
        {
            throw new InputException($"--split is '{text}'; it takes where validation and test begin, such as 0.6,0.8.");
        }

        var (validation, test) = (Boundary(first, grid), Boundary(second, grid));
        return new Split((group, rows) => validation(group, rows) is var a && test(group, rows) is var b && a <= b
            ? (a, b)
            : throw new InputException($"--split is '{text}'; validation must begin before test."));
    }

    public GroupSplit Of(SeriesGroup group, int rows)
    {
        var (validation, test) = boundaries(group, rows);
        return new GroupSplit((int)Math.Clamp(validation, 0, rows), (int)Math.Clamp(test, 0, rows), rows);
    }

    private static Func<SeriesGroup, int, long> Boundary(string text, TimeGrid grid)
    {
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var row))
        {
            return (_, _) => row;
        }

        // Decimal, since in binary 0.29 of 100 rows would round down to 28.
        if (decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var share) && share < 1)
        {
            return (_, rows) => (long)(share * rows);
        }

        if (Timestamp.TryParse(text, out var time))
        {
            var index = grid.IndexAtOrAfter(time);
            return (group, _) => index - group.Start;
        }

        throw new InputException($"--split has '{text}', which is not a fraction below 1, a row number or a time such as 2014-01-01.");
    }
}
