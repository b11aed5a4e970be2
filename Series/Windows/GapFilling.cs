using System.Numerics.Tensors;

namespace Almanac.Series.Windows;

internal static class GapFilling
{
    /// <summary>
    /// Reads rows from <paramref name="first"/> on with their gaps filled. A row with nothing before it to fill from,
    /// or before row 0, is NaN.
    /// </summary>
    /// <param name="seen">A column up to the origin, so that no later row can reach the result.</param>
    public static void Read(ReadOnlySpan<double> seen, Fill fill, int first, Span<double> into)
    {
        var padding = Math.Clamp(-first, 0, into.Length);
        into[..padding].Fill(double.NaN);
        if (first >= 0 && into.Length > 1 && !TensorPrimitives.IsNaNAny(seen.Slice(first, into.Length)))
        {
            seen.Slice(first, into.Length).CopyTo(into);
            return;
        }

        for (var row = first + padding; row < first + into.Length; row++)
        {
            if (!double.IsNaN(seen[row]) || fill == Fill.Zero)
            {
                into[row - first] = double.IsNaN(seen[row]) ? 0 : seen[row];
                continue;
            }

            var before = LastValue(seen[..row]);
            var ahead = fill == Fill.Linear ? seen[row..] : seen[row..(first + into.Length)];
            var missing = ahead.IndexOfAnyExcept(double.NaN);
            var after = row + (missing < 0 ? ahead.Length : missing);
            var from = before < 0 ? double.NaN : seen[before];
            var slope = fill == Fill.Linear && missing >= 0 ? (seen[after] - from) / (after - before) : 0;
            for (var gap = row; gap < Math.Min(after, first + into.Length); gap++)
            {
                into[gap - first] = from + slope * (gap - before);
            }

            row = after - 1;
        }
    }

    /// <summary>The last row that has a value, or -1.</summary>
    public static int LastValue(ReadOnlySpan<double> rows) => rows.LastIndexOfAnyExcept(double.NaN);
}
