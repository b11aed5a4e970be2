using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Columns;

/// <summary>The group of each row. Ids are kept as written: 007 is not 7, and NA is an id like any other.</summary>
internal sealed class GroupBuffer(string file, string name) : ColumnBuffer(file, name)
{
    private readonly LabelSet ids = new();

    public IReadOnlyList<string> Ids => ids.Labels;

    /// <summary>Each row's position in <see cref="Ids"/>.</summary>
    public Chunks<int> Codes { get; } = new();

    public override void Add(CellReader cells, int cell) => Codes.Add(cells[cell].IsEmpty
        ? throw BadCell(cells.Line, "", "names no group. Fill it in, or choose another --group.")
        : ids.Code(cells[cell]));
}
