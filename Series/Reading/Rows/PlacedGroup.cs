using Almanac.Series.Reading.Columns;

namespace Almanac.Series.Reading.Rows;

/// <summary>Where the file's rows of one group go.</summary>
/// <param name="Start">The grid index of the group's first row.</param>
/// <param name="Rows">The file's rows in order of time; those of one time in the file's order.</param>
/// <param name="Places">For each of those, its row in the group.</param>
internal sealed record PlacedGroup(string? Id, long Start, int Length, int[] Rows, int[] Places)
{
    /// <summary>One column on the grid. Rows of one time give their mean, or their last label; absent times give NaN.</summary>
    public double[] Gather(Chunks<double> values, ColumnKind kind)
    {
        var column = new double[Length];
        Array.Fill(column, double.NaN);
        var merged = 0;
        for (var i = 0; i < Rows.Length; i++)
        {
            if (values[Rows[i]] is var value && !double.IsNaN(value))
            {
                ref var cell = ref column[Places[i]];
                merged = double.IsNaN(cell) || kind == ColumnKind.Category ? 1 : merged + 1;
                cell = merged == 1 ? value : cell + (value / merged - cell / merged);
            }
        }

        return column;
    }
}
