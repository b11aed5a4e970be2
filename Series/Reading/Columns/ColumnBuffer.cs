using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Columns;

/// <summary>Collects one column's cells as they stream by, one a row.</summary>
internal abstract class ColumnBuffer(string file, string name)
{
    public string Name => name;

    protected string File => file;

    public abstract void Add(CellReader cells, int cell);

    /// <summary>The error for a cell that this column cannot take.</summary>
    public virtual InputException Fault(int line, ReadOnlySpan<char> text) => BadCell(line, text, "is not a number. Correct it.");

    /// <summary>The error for one cell. <paramref name="fault"/> follows the cell's text.</summary>
    public InputException BadCell(int line, ReadOnlySpan<char> text, string fault) =>
        new($"Line {line} of '{file}': {(text.IsEmpty ? "the blank" : Wording.Quote(text))} in column '{name}' {fault}");
}
