using Almanac.Series.Reading.Columns;

namespace Almanac.Series.Reading.Rows;

/// <summary>Where the file's rows of one group go.</summary>
/// <param name="Start">The grid index of the group's first row.</param>
/// <param name="Rows">The file's rows in order of time; those of one time in the file's order.</param>
/// <param name="Places">For each of those, its row in the group.</param>
internal sealed record PlacedGroup(string? Id, long Start, int Length, int[] Rows, int[] Places)
{
    private readonly bool isAsInFile = Rows.AsSpan().SequenceEqual(Places) && Rows.SequenceEqual(Enumerable.Range(0, Length));

    /// <summary>One column on the grid. Absent times give NaN.</summary>
    public double[] Gather(Chunks<double> values, Merge rule)
    {
        var column = GC.AllocateUninitializedArray<double>(Length);
        if (isAsInFile && values.Count == Length)
        {
            var copied = 0;
            foreach (var stretch in values.Stretches())
            {
                stretch.CopyTo(column, copied);
                copied += stretch.Count;
            }

            return column;
        }

        Array.Fill(column, double.NaN);
        var merged = 0;
        for (var i = 0; i < Rows.Length; i++)
        {
            if (values[Rows[i]] is var value && !double.IsNaN(value))
            {
                ref var cell = ref column[Places[i]];
                merged = double.IsNaN(cell) ? 1 : merged + 1;
                cell = merged == 1 ? value : rule switch
                {
                    Merge.Mean => cell + (value / merged - cell / merged),
                    Merge.Sum => Math.Clamp(cell + value, double.MinValue, double.MaxValue),
                    Merge.First => cell,
                    Merge.Min => Math.Min(cell, value),
                    Merge.Max => Math.Max(cell, value),
                    _ => value,
                };
            }
        }

        return column;
    }
}
