using System.Runtime.CompilerServices;
using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Numbers;
using Almanac.Series.Seasons;
using Almanac.Series.Tables;

namespace Almanac.Series.Reading;

/// <summary>Describes a file that has been read.</summary>
internal static class Reporting
{
    private const int ColumnsNotedSingly = 3;

    public static FileReport Describe(ParsedFile file, Table table, List<string> notes)
    {
        var (grid, targets) = (table.Schema.Grid, table.Schema.Targets);
        var stored = table.Schema.Columns.ToDictionary(column => column.Name);
        var rows = file.Placement.Groups.SelectMany(group => group.Rows).ToArray();
        var columns = file.Columns.All.Select(buffer => buffer switch
        {
            ValueBuffer values when buffer.Name != file.Layout.OrderBy => Describe(values, stored.GetValueOrDefault(buffer.Name), rows),
            GroupBuffer => new ColumnReport(buffer.Name, ColumnRole.Group, ColumnKind.Category, rows.Length, null, null, null),
            _ => new ColumnReport(buffer.Name, ColumnRole.Time, ColumnKind.Time, rows.Length, null, null, null),
        }).ToList();

        // A later file may have a group with no target value; its rows then mark its extent.
        var history = table.Groups.Select(group => group.HistoryLength(targets)).ToList();
        var ends = table.Groups.Zip(history, (group, length) => length == 0 ? group.End : group.Start + length);
        return new FileReport
        {
            Rows = history.Sum(length => (long)length),
            Groups = table.Groups.Count,
            Step = grid.Step,
            Start = grid.TimeAt(table.Groups.Min(group => group.Start)),
            End = grid.TimeAt(ends.Max() - 1),
            Columns = columns,
            Periods = Periods.Find(table, history),
            Notes = [.. notes, .. MissingValues(columns, rows.Length), .. Sentinels.Warnings(columns, file.Columns)],
        };
    }

    private static ColumnReport Describe(ValueBuffer buffer, Column? stored, int[] rows)
    {
        var (role, kind) = (stored?.Role ?? ColumnRole.Ignored, stored?.Kind ?? buffer.Kind);
        if (kind == ColumnKind.Category)
        {
            return new ColumnReport(buffer.Name, role, kind, rows.Count(buffer.HasValue), null, null, null);
        }

        var figures = new Figures();
        var kept = rows.Length == buffer.Numbers.Count ? buffer.Numbers.Stretches() : [Array.ConvertAll(rows, row => buffer.Numbers[row])];
        foreach (var stretch in kept)
        {
            figures.Add(stretch);
        }

        return figures.Count == 0
            ? new ColumnReport(buffer.Name, role, kind, 0, null, null, null)
            : new ColumnReport(buffer.Name, role, kind, figures.Count, figures.Mean, figures.Min, figures.Max);
    }

    private static IEnumerable<string> MissingValues(List<ColumnReport> columns, int rows)
    {
        var gappy = columns.FindAll(column => column.Role != ColumnRole.Ignored && column.Count > 0 && column.Count < rows);
        return gappy.Chunk(gappy.Count > ColumnsNotedSingly ? gappy.Count : 1).Select(some =>
            $"{Wording.Count(some.Sum(column => rows - column.Count), "missing value")} in " +
            $"{Wording.List(some.Select(column => column.Name))}.");
    }

    private sealed class Figures
    {
        // Summed at a power of two below their size, which costs no digits and cannot overflow.
        private const double Shrink = 1.0 / (1L << 32);

        private double sum;

        public int Count { get; private set; }

        public double Min { get; private set; } = double.MaxValue;

        public double Max { get; private set; } = double.MinValue;

        public double Mean => Math.Clamp(sum / Count / Shrink, Min, Max);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> values)
        {
            var (count, total, min, max) = (Count, sum, Min, Max);
            foreach (var value in values)
            {
                if (!double.IsNaN(value))
                {
                    (count, total, min, max) =
                        (count + 1, total + value * Shrink, double.MinNative(min, value), double.MaxNative(max, value));
                }
            }

            (Count, sum, Min, Max) = (count, total, min, max);
        }
    }
}
