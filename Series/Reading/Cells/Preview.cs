namespace Almanac.Series.Reading.Cells;

/// <summary>The first rows of a file that are not blank, as text, from which its layout is decided.</summary>
internal sealed record Preview(IReadOnlyList<string[]> Rows)
{
    private const int MostRows = 200;
    private const int AmpleCells = 10_000;
    private const int LeastRows = 10;

    /// <summary>Reads the rows, then restarts the reader.</summary>
    public static Preview Of(CellReader cells)
    {
        var (rows, count) = (new List<string[]>(), 0);
        while (rows.Count < MostRows && (count < AmpleCells || rows.Count < LeastRows) && cells.MoveNext())
        {
            if (!cells.IsBlankFrom(0))
            {
                rows.Add([.. Enumerable.Range(0, cells.Count).Select(cell => cells[cell].ToString())]);
                count += cells.Count;
            }
        }

        cells.Restart();
        return new Preview(rows);
    }

    public Preview WithoutFirstRow() => new([.. Rows.Skip(1)]);

    /// <summary>The cells of a column that hold something.</summary>
    public List<string> Values(int column) =>
        [.. Rows.Where(row => column < row.Length && !MissingMarkers.Usual.Contains(row[column])).Select(row => row[column])];

    /// <summary>Whether more than half of a column's values pass a test, so that one bad cell decides nothing.</summary>
    public bool Mostly(int column, Func<string, bool> test) =>
        Values(column) is var values && values.Count(test) * 2 > values.Count;
}
