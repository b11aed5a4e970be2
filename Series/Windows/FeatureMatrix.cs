using System.Numerics.Tensors;
using Almanac.Series.Tables;

namespace Almanac.Series.Windows;

/// <summary>One group's rows, filled and scaled, laid out [row, feature]. Every window is copied from here.</summary>
internal sealed class FeatureMatrix
{
    private readonly int width, rows, lastHeld;
    private readonly float[] values, padding;
    private readonly bool interpolated;
    private readonly List<(int Feature, double[] Column)> gappy = [];

    /// <param name="spare">Features after the columns', and rows after the group's, for <see cref="WriteCalendar"/> to fill.</param>
    public FeatureMatrix(SeriesGroup group, Schema schema, InputTransform transform, Scale?[] ownScales, (int Features, int Rows) spare)
    {
        (width, rows, interpolated) = (transform.Layout.Count + spare.Features, group.Length, transform.Fill == Fill.Linear);
        (values, padding, lastHeld) = (new float[checked((rows + spare.Rows) * width)], new float[width], rows + spare.Rows - 1);
        var (filled, feature) = (new double[rows], 0);
        foreach (var (column, own) in transform.Columns.Zip(ownScales))
        {
            var raw = group.Columns[column.Position];
            if (column.Kind == ColumnKind.Category)
            {
                WriteLabels(feature, raw, schema.Columns[column.Position].Labels, [.. column.Labels], transform.Fill);
            }
            else
            {
                GapFilling.Read(raw, transform.Fill, 0, filled);
                WriteNumbers(feature, filled, own ?? column.Pooled);
                if (transform.Fill != Fill.Zero && TensorPrimitives.IsNaNAny<double>(raw))
                {
                    gappy.Add((feature, raw));
                }
            }

            feature += column.Features;
        }
    }

    public int Rows => rows;

    /// <summary>Past the group's end the calendar goes on, while the columns keep their last values.</summary>
    public void WriteCalendar(CalendarFeatures calendar, Func<int, ReadOnlySpan<int>> placesOfRow)
    {
        for (var row = 0; row <= lastHeld; row++)
        {
            var own = values.AsSpan(row * width, width);
            if (row >= rows && rows > 0)
            {
                values.AsSpan((rows - 1) * width, width).CopyTo(own);
            }

            calendar.Write(placesOfRow(row), own[^calendar.Count..]);
        }
    }

    /// <summary>Whether the rows up to this one may look different once later rows are known.</summary>
    public bool EndsInOpenGap(int last) =>
        interpolated && last >= 0 && last < rows && gappy.Exists(feature => double.IsNaN(feature.Column[last]));

    /// <summary>
    /// Writes for the padding and then each row, by feature, the row whose value is carried over a gap that is open there; where none
    /// is, the row itself.
    /// </summary>
    /// <param name="firstRow">The number to give row 0.</param>
    public void WriteNewestSeen(int firstRow, Span<int> into)
    {
        for (var row = -1; row < rows; row++)
        {
            into.Slice((row + 1) * width, width).Fill(firstRow + row);
        }

        foreach (var (feature, column) in gappy)
        {
            for (int row = 0, seen = -1; row < rows; row++)
            {
                seen = double.IsNaN(column[row]) ? seen : row;
                into[(row + 1) * width + feature] = firstRow + (seen < 0 ? row : seen);
            }
        }
    }

    /// <summary>
    /// Copies some features of the rows up to <paramref name="last"/>, as they look when no later row is known.
    /// Rows before row 0 are padding, and rows past the end repeat the last one.
    /// </summary>
    public void CopyUpTo(int last, Range features, Span<float> into)
    {
        var (offset, count) = features.GetOffsetAndLength(width);
        if (count == 0)
        {
            return;
        }

        var first = last + 1 - into.Length / count;
        if (count == width && first >= 0 && last < rows)
        {
            values.AsSpan(first * width, into.Length).CopyTo(into);
        }
        else if (count == 1 && first >= 0 && last < rows)
        {
            for (var i = 0; i < into.Length; i++)
            {
                into[i] = values[(first + i) * width + offset];
            }
        }
        else
        {
            for (var row = first; row <= last; row++)
            {
                var source = row < 0 ? padding.AsSpan() : values.AsSpan(Math.Min(row, lastHeld) * width);
                source.Slice(offset, count).CopyTo(into[((row - first) * count)..]);
            }
        }

        if (interpolated && last >= 0 && last < rows)
        {
            CarryOverOpenGaps(first, last, offset, count, into);
        }
    }

    /// <summary>Copies some features of the rows up to <paramref name="last"/>, with NaN in place of filled values.</summary>
    public void CopyObservedUpTo(int last, Range features, Span<float> into)
    {
        CopyUpTo(last, features, into);
        var (offset, count) = features.GetOffsetAndLength(width);
        var first = last + 1 - into.Length / count;
        foreach (var (feature, column) in gappy)
        {
            for (var row = first; row <= last && feature >= offset && feature < offset + count; row++)
            {
                if (row < 0 || double.IsNaN(column[row]))
                {
                    into[(row - first) * count + feature - offset] = float.NaN;
                }
            }
        }
    }

    // The matrix interpolates every gap that ever closes. One still open at the last row must not show where it leads.
    private void CarryOverOpenGaps(int first, int last, int offset, int count, Span<float> into)
    {
        foreach (var (feature, column) in gappy)
        {
            if (feature >= offset && feature < offset + count
                && GapFilling.LastValue(column.AsSpan(0, last + 1)) is >= 0 and var seen)
            {
                for (var row = Math.Max(first, seen + 1); row <= last; row++)
                {
                    into[(row - first) * count + feature - offset] = values[seen * width + feature];
                }
            }
        }
    }

    private void WriteNumbers(int feature, double[] filled, Scale scale)
    {
        padding[feature] = scale.Apply(double.NaN);
        for (var row = 0; row < rows; row++)
        {
            values[row * width + feature] = scale.Apply(filled[row]);
        }
    }

    private void WriteLabels(int firstFeature, double[] codes, IReadOnlyList<string> labels, string[] kept, Fill fill)
    {
        var hot = -1;
        for (var row = 0; row < rows; row++)
        {
            hot = !double.IsNaN(codes[row]) ? Array.IndexOf(kept, labels[(int)codes[row]]) : fill == Fill.Zero ? -1 : hot;
            if (hot >= 0)
            {
                values[row * width + firstFeature + hot] = 1;
            }
        }
    }
}
