using System.Numerics.Tensors;

namespace Almanac.Models.Boosting;

/// <summary>The newest rows of a column, counted back from the last, which is lag 0. What lies before them all is NaN.</summary>
internal readonly struct Recent(ArraySegment<float> rows)
{
    public int Count => rows.Count;

    public float this[int lag] => (uint)lag < (uint)rows.Count ? rows.Array![rows.Offset + rows.Count - 1 - lag] : float.NaN;

    /// <summary>As many of the last rows as there are, oldest first.</summary>
    public ReadOnlySpan<float> Last(int count) => rows.AsSpan(Math.Max(0, rows.Count - count));

    public float Mean(int count) => TensorPrimitives.Sum(Last(count)) / Math.Min(count, Count);

    /// <summary>The mean of the rows from a lag backwards, all of which must be there.</summary>
    public float Mean(int count, int lag) =>
        lag + count > Count ? float.NaN : TensorPrimitives.Sum(rows.AsSpan(Count - lag - count, count)) / count;

    /// <summary>The mean distance of the last rows from those that lie so far before them; 0 where none does.</summary>
    public float Roughness(int count, int distance, Span<float> scratch)
    {
        var pairs = Math.Min(count, Count - distance);
        if (pairs <= 0)
        {
            return 0;
        }

        TensorPrimitives.Subtract(Last(pairs), Last(pairs + distance)[..pairs], scratch);
        return TensorPrimitives.SumOfMagnitudes(scratch[..pairs]) / pairs;
    }
}
