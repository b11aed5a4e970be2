namespace Almanac.Series.Reading.Cells;

/// <summary>A file as rows of cells, whatever its format. A cell is valid until the next row is read.</summary>
internal abstract class CellReader : IDisposable
{
    /// <summary>The current row's line in the file, from 1.</summary>
    public abstract int Line { get; }

    /// <summary>How many cells the current row has.</summary>
    public abstract int Count { get; }

    /// <summary>A cell's text, without quotes or padding.</summary>
    public abstract ReadOnlySpan<char> this[int cell] { get; }

    public static CellReader Open(DataSource source)
    {
        var content = Unpacking.Open(source);
        try
        {
            return new DelimitedReader(content, source.Name);
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    public abstract bool MoveNext();

    /// <summary>Goes back to before the first row.</summary>
    public abstract void Restart();

    /// <summary>A cell's value, if it is a finite number.</summary>
    public abstract bool TryNumber(int cell, out double value);

    public abstract void Dispose();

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
