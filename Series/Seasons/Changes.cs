using System.Numerics.Tensors;
using Almanac.Series.Tables;

namespace Almanac.Series.Seasons;

/// <summary>
/// Some of a table's targets as standardised changes from row to row. That keeps their seasons, but removes trends and turns
/// a random walk into plain noise.
/// </summary>
internal static class Changes
{
    private const int AmpleValues = 100_000;
    private const int LeastSeries = 4;
    private const int MostSeries = 64;
    private const int MostTries = 256;
    private const int LeastRows = 7;
    private const double GoldenShare = 0.6180339887498949;

    /// <summary>The same few series every time, each cut to the newest <paramref name="longest"/> of its allowed rows.</summary>
    public static List<double[]> Sample(Table table, IReadOnlyList<int> rows, int longest)
    {
        var targets = table.Schema.Targets;
        var (sample, values) = (new List<double[]>(), 0);
        foreach (var series in Scattered((long)table.Groups.Count * targets.Length))
        {
            var (group, target) = ((int)(series / targets.Length), targets[series % targets.Length]);
            if (Of(table.Groups[group].Columns[target].AsSpan(0, rows[group]), longest) is { } changes)
            {
                sample.Add(changes);
                values += changes.Length;
            }

            if (sample.Count == MostSeries || (values >= AmpleValues && sample.Count >= LeastSeries))
            {
                break;
            }
        }

        return sample;
    }

    // Steps of the golden ratio spread evenly wherever the sample stops, and fall in with no pattern of the columns.
    private static IEnumerable<long> Scattered(long count) =>
        Enumerable.Range(0, MostTries).Select(i => (long)(i * GoldenShare % 1 * count)).Distinct();

    private static double[]? Of(ReadOnlySpan<double> rows, int longest)
    {
        rows = rows.TrimEnd(double.NaN);
        rows = rows[Math.Max(0, rows.Length - longest)..].TrimStart(double.NaN);
        if (rows.Length - rows.Count(double.NaN) < LeastRows)
        {
            return null;
        }

        // A gap is bridged by a straight line.
        var (changes, level) = (new double[rows.Length - 1], 0.0);
        for (int row = 1, seen = 0; row < rows.Length; row++)
        {
            if (!double.IsNaN(rows[row]))
            {
                changes.AsSpan(seen..row).Fill((rows[row] - rows[seen]) / (row - seen));
                (seen, level) = (row, Math.Max(level, Math.Abs(rows[row])));
            }
        }

        ClipOutliers(changes);
        TensorPrimitives.Subtract(changes, TensorPrimitives.Average<double>(changes), changes);
        var deviation = TensorPrimitives.Norm<double>(changes) / Math.Sqrt(changes.Length);
        TensorPrimitives.Divide(changes, deviation, changes);

        // What is left of a constant or a straight line is rounding error.
        return double.IsFinite(deviation) && deviation > 1e-12 * level ? changes : null;
    }

    /// <summary>One wild value would otherwise spread more power over the spectrum than all the seasons have.</summary>
    private static void ClipOutliers(double[] changes)
    {
        var sizes = Array.ConvertAll(changes, Math.Abs);
        Array.Sort(sizes);
        if (3 * sizes[^Math.Max(3, sizes.Length / 100)] is > 0 and var limit)
        {
            TensorPrimitives.Clamp(changes, -limit, limit, changes);
        }
    }
}
