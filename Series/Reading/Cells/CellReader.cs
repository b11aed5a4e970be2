using Almanac.Series.Reading.Numbers;

namespace Almanac.Series.Reading.Cells;

/// <summary>A file as rows of cells, whatever its format. A cell is valid until the next row is read.</summary>
internal abstract class CellReader : IDisposable
{
    /// <summary>The current row's line in the file, from 1.</summary>
    public abstract int Line { get; }

    /// <summary>How many cells the current row has.</summary>
    public abstract int Count { get; }

    /// <summary>Whether the format itself puts the column names into the first row.</summary>
    public virtual bool StartsWithNames => false;

    /// <summary>What stands between the cells of a text file.</summary>
    public virtual char? Separator => null;

    /// <summary>What was decided about the format. Complete once all rows are read.</summary>
    public virtual IEnumerable<string> Notes => [];

    /// <summary>A cell's text, without quotes or padding. Empty beyond the row's end.</summary>
    public abstract ReadOnlySpan<char> this[int cell] { get; }

    public abstract bool MoveNext();

    /// <summary>Goes back to before the first row.</summary>
    public abstract void Restart();

    public abstract void Dispose();

    /// <summary>A shortcut to the row's cells that are bare decimal numbers. False where the row has no such shortcut.</summary>
    public virtual bool ScanNumbers(Span<PlainNumber> cells) => false;

    public string[] Row() => [.. Enumerable.Range(0, Count).Select(cell => this[cell].ToString())];

    public bool IsBlankFrom(int first)
    {
        for (var cell = first; cell < Count; cell++)
        {
            if (!this[cell].IsEmpty)
            {
                return false;
            }
        }

        return true;
    }
}
