namespace Almanac.Series.Reading.Cells;

/// <summary>The first rows of a file that are not blank, as text, from which its layout is decided.</summary>
/// <param name="Lines">Each row's line in the file.</param>
internal sealed record Preview(IReadOnlyList<string[]> Rows, IReadOnlyList<int> Lines)
{
    private const int MostRows = 400, LeastRows = 12, MostComments = 10_000;
    private const int AmpleCells = 20_000;

    /// <summary>Reads the rows, then restarts the reader.</summary>
    public static Preview Of(CellReader cells)
    {
        var (rows, lines, counted, filled) = (new List<string[]>(), new List<int>(), 0, 0);
        while (counted < MostRows && rows.Count < MostComments && (filled < AmpleCells || counted < LeastRows) && cells.MoveNext())
        {
            if (!cells.IsBlankFrom(0) && cells.Row() is var row && !CellKinds.IsRule(row))
            {
                rows.Add(row);
                lines.Add(cells.Line);
                if (!CellKinds.OpensComment(row[0]))
                {
                    (counted, filled) = (counted + 1, filled + row.Count(cell => cell.Length > 0));
                }
            }
        }

        cells.Restart();
        return new Preview(rows, lines);
    }

    public static string Cell(string[] row, int column) => column < row.Length ? row[column] : "";

    public Preview Where(Func<string[], int, bool> keepsRowOnLine)
    {
        var kept = Enumerable.Range(0, Rows.Count).Where(row => keepsRowOnLine(Rows[row], Lines[row])).ToList();
        return new Preview(kept.ConvertAll(row => Rows[row]), kept.ConvertAll(row => Lines[row]));
    }

    /// <summary>The cells of a column that hold something.</summary>
    public List<string> Values(int column) => [.. Filled(column)];

    /// <summary>Whether more than half of a column's first values pass a test, so that one bad cell decides nothing.</summary>
    public bool Mostly(int column, Func<string, bool> test) =>
        Filled(column).Take(2 * LeastRows).ToList() is var values && values.Count(test) * 2 > values.Count;

    private IEnumerable<string> Filled(int column) =>
        Rows.Select(row => Cell(row, column)).Where(cell => !MissingMarkers.Usual.ContainsAmongNumbers(cell));
}
