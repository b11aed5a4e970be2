using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>
/// A source's scaled rows, copied to a device once. Windows are then gathered there, and only their row numbers travel. It serves the
/// origins of a problem, whose forecast rows all lie inside their group.
/// </summary>
internal sealed class ResidentRows : IDisposable
{
    private readonly Placement placement;

    /// <summary>Where each group's row 0 lies. The row before it holds the group's padding.</summary>
    private readonly int[] firstRows;
    private readonly Tensor values, truths;

    /// <summary>For each row and feature, the newest row that a window ending there may read. Null when no gap is interpolated.</summary>
    private readonly Tensor? newestSeen;

    public ResidentRows(WindowSource source, Placement placement)
    {
        using var scope = NewDisposeScope();
        (Source, this.placement, firstRows) = (source, placement, new int[source.Groups]);
        var (rows, width, targets) = (0, source.Layout.Count, source.Layout.Targets);
        for (var group = 0; group < firstRows.Length; rows += 1 + source.Matrix(group++).Rows)
        {
            firstRows[group] = rows + 1;
        }

        values = Upload(width, (matrix, into) => matrix.CopyUpTo(matrix.Rows - 1, .., into));
        truths = Upload(targets, (matrix, into) => matrix.CopyObservedUpTo(matrix.Rows - 1, ..targets, into));
        if (source.Transform.Fill == Fill.Linear)
        {
            var newest = new int[checked(rows * width)];
            foreach (var (group, first) in firstRows.Index())
            {
                source.Matrix(group).WriteNewestSeen(first, newest.AsSpan((first - 1) * width));
            }

            newestSeen = placement.Send(newest).view(rows, width).DetachFromDisposeScope();
        }

        Tensor Upload(int columns, Action<FeatureMatrix, Span<float>> copy) => placement.Write([rows, columns], all =>
        {
            foreach (var (group, first) in firstRows.Index())
            {
                copy(source.Matrix(group), all.Slice((first - 1) * columns, (source.Matrix(group).Rows + 1) * columns));
            }
        }).DetachFromDisposeScope();
    }

    public WindowSource Source { get; }

    public Tensor History(ArraySegment<Origin> origins, int rows, Range features) => Read(RowNumbers(origins, 0, rows), features);

    public Tensor Known(ArraySegment<Origin> origins) => Read(ForecastRows(origins), ^Source.Layout.Known..);

    public Tensor Truths(ArraySegment<Origin> origins) => Select(truths, ForecastRows(origins));

    public void Dispose()
    {
        values.Dispose();
        truths.Dispose();
        newestSeen?.Dispose();
    }

    private static Tensor Select(Tensor matrix, Tensor rows) => matrix.index_select(0, rows.flatten()).view([.. rows.shape, -1]);

    private Tensor ForecastRows(ArraySegment<Origin> origins) => RowNumbers(origins, Source.Horizon.Length, Source.Horizon.Steps);

    /// <summary>[origin, row], ending some rows ahead of each origin.</summary>
    private Tensor RowNumbers(ArraySegment<Origin> origins, int ahead, int rows)
    {
        var numbers = placement.Send(
        [
            .. origins.Select(origin => firstRows[origin.Group] + origin.Row + ahead),
            .. origins.Select(origin => firstRows[origin.Group] - 1),
            .. Enumerable.Range(1 - rows, rows),
        ]).to(ScalarType.Int64).split([origins.Count, origins.Count, rows]);
        return numbers[0].unsqueeze(1).Plus(numbers[2]).maximum(numbers[1].unsqueeze(1));
    }

    private Tensor Read(Tensor rows, Range features)
    {
        var (offset, count) = features.GetOffsetAndLength(Source.Layout.Count);
        if (newestSeen is null)
        {
            return Select(values.narrow(1, offset, count), rows);
        }

        var limits = Select(newestSeen.narrow(1, offset, count), rows.narrow(1, -1, 1)).to(ScalarType.Int64);
        return values.narrow(1, offset, count).gather(0, rows.unsqueeze(2).minimum(limits).view(-1, count)).view([.. rows.shape, count]);
    }
}
