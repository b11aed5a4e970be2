namespace Almanac.Series.Tables;

/// <summary>A block of rows with no holes in its time axis. NaN masks a missing value. Never changed once made.</summary>
/// <param name="id">Null for the single group of a wide file.</param>
/// <param name="start">The first row's index on the dataset's time grid.</param>
/// <param name="columns">One array a column of the schema, all of one length.</param>
internal sealed class SeriesGroup(string? id, long start, double[][] columns)
{
    public string? Id => id;

    public long Start => start;

    public double[][] Columns => columns;

    public int Length => columns[0].Length;

    public long End => start + Length;

    /// <summary>The rows up to the last one with a target value. Later rows are the future of the known covariates.</summary>
    public int HistoryLength(ReadOnlySpan<int> targets)
    {
        var length = 0;
        foreach (var target in targets)
        {
            length = Math.Max(length, columns[target].AsSpan().LastIndexOfAnyExcept(double.NaN) + 1);
        }

        return length;
    }

    public SeriesGroup Slice(int first, int count) =>
        count == Length ? this : new(id, start + first, [.. columns.Select(column => column[first..(first + count)])]);

    /// <summary>
    /// The last <paramref name="rows"/> rows of history and all later ones, reaching further back where a column's gap
    /// at the cut needs an earlier value to be filled from.
    /// </summary>
    public SeriesGroup Newest(int rows, ReadOnlySpan<int> targets)
    {
        var first = FirstNeeded(HistoryLength(targets), rows);
        return Slice(first, Length - first);
    }

    /// <summary>
    /// As <see cref="Newest"/>, but of what was known at a row: after it there are only the known covariates, for so many rows.
    /// Null if no target had a value by then.
    /// </summary>
    public SeriesGroup? AsOf(long row, int rows, int ahead, Schema schema)
    {
        var seen = (int)Math.Clamp(row, -1, Length - 1) + 1;
        var history = schema.Targets.Max(target => columns[target].AsSpan(0, seen).LastIndexOfAnyExcept(double.NaN) + 1);
        if (history == 0)
        {
            return null;
        }

        var (first, end) = (FirstNeeded(history, rows), (int)Math.Min((long)seen + ahead, Length));
        return new(id, start + first, [.. columns.Zip(schema.Columns, double[] (values, column) => column.Role == ColumnRole.Known
            ? values[first..end]
            : [.. values.AsSpan(first..seen), .. Enumerable.Repeat(double.NaN, end - seen)])]);
    }

    /// <summary>Lays blocks of one group over each other, oldest first. A missing value never replaces a known one.</summary>
    public static SeriesGroup Overlay(IReadOnlyList<SeriesGroup> blocks)
    {
        if (blocks is [var only])
        {
            return only;
        }

        var first = blocks.Min(block => block.Start);
        var length = checked((int)(blocks.Max(block => block.End) - first));
        var merged = new double[blocks[0].Columns.Length][];
        for (var c = 0; c < merged.Length; c++)
        {
            Array.Fill(merged[c] = new double[length], double.NaN);
            foreach (var block in blocks)
            {
                var into = merged[c].AsSpan((int)(block.Start - first));
                var values = block.Columns[c];
                for (var row = 0; row < values.Length; row++)
                {
                    into[row] = double.IsNaN(values[row]) ? into[row] : values[row];
                }
            }
        }

        return new SeriesGroup(blocks[0].Id, first, merged);
    }

    private int FirstNeeded(int history, int rows)
    {
        var cut = Math.Max(0, history - Math.Max(rows, 1));
        return columns.Select(column => column.AsSpan(0, cut + 1).LastIndexOfAnyExcept(double.NaN)).Min(seen => seen < 0 ? cut : seen);
    }
}
