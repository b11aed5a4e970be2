using System.Runtime.CompilerServices;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Boosting;

/// <summary>A source's scaled rows, a column at a time, so that a long window of one series is read without a copy.</summary>
internal sealed class FeatureColumns(WindowSource source)
{
    private static readonly ConditionalWeakTable<WindowSource, FeatureColumns> Shared = [];

    private readonly float[]?[] columns = new float[source.Groups * source.Layout.Count][];

    public static FeatureColumns Of(WindowSource source) => Shared.GetValue(source, key => new(key));

    /// <summary>Up to so many rows that end at <paramref name="last"/>, as they look when no later row is known.</summary>
    /// <param name="last">At most a horizon past the group's end. A group with no history gives one row of padding.</param>
    public ArraySegment<float> UpTo(Origin last, int column, int rows)
    {
        var (matrix, count) = (source.Matrix(last.Group), Math.Clamp(last.Row + 1, 1, rows));
        if (last.Row < 0 || matrix.EndsInOpenGap(last.Row))
        {
            return Copy(last, column, count);
        }

        ref var kept = ref columns[last.Group * source.Layout.Count + column];
        if (Volatile.Read(ref kept) is not { } whole)
        {
            var length = matrix.Rows + source.Horizon.Length;
            Volatile.Write(ref kept, whole = Copy(last with { Row = length - 1 }, column, length));
        }

        return new(whole, last.Row + 1 - count, count);
    }

    private float[] Copy(Origin last, int column, int rows)
    {
        var values = new float[rows];
        source.History(last, column..(column + 1), values);
        return values;
    }
}
