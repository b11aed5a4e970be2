using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Shape;

namespace Almanac.Series.Reading.Columns;

/// <summary>Tells a file's rows of data from the comments, repeated headers and totals among them, and from the notes below.</summary>
internal sealed class RowSieve
{
    /// <summary>More rows of numbers than this below the data are no summary of it, but data that was not understood.</summary>
    private const int MostSummaryRows = 12;

    /// <summary>A note that ends in a year may have just that in the column of the dates.</summary>
    private const int YearChars = 4;

    private readonly OpenedFile file;
    private readonly CellReader cells;
    private readonly int width;
    private readonly bool isGrouped, hasKeys;

    // The column that shows a row to be data: its date or year, or else the first that holds numbers.
    private readonly int probe;
    private readonly ColumnBuffer probed;
    private readonly bool hasTimes;
    private readonly List<int> skipped = [];
    private (int Line, string Text, InputException Fault)? firstAside;
    private int asides, asidesWithNumbers;

    public RowSieve(OpenedFile file, ColumnBuffer[] columns)
    {
        (this.file, cells, width) = (file, file.Cells, columns.Length);
        var time = Array.FindIndex(columns, column => column is DateBuffer or TimePartBuffer { Part: TimePart.Year });
        (hasTimes, isGrouped) = (time >= 0, columns.Any(column => column is GroupBuffer));
        hasKeys = hasTimes || isGrouped;
        probe = hasTimes ? time : Enumerable.Range(0, width).FirstOrDefault(c => file.Body.Mostly(c, CellKinds.IsValue), 0);
        probed = columns[probe];
    }

    /// <summary>What is wrong with the first row that was taken for a note.</summary>
    public InputException? FirstFault => firstAside?.Fault;

    public IEnumerable<string> Notes()
    {
        if (skipped.Count > 0)
        {
            yield return
                $"Left out as comments, totals or repeated headers: {Wording.Count(skipped.Count, "line")}, from line {skipped[0]}.";
        }

        if (firstAside is var (line, text, _))
        {
            yield return $"Left out as notes below the data: {Wording.Count(asides, "line")} from line {line} on ({Wording.Quote(text)}).";
        }
    }

    /// <summary>Whether the current row is data.</summary>
    /// <exception cref="InputException">It is faulty, or shows that an earlier row was.</exception>
    public bool Passes()
    {
        if (cells.Line < file.Header.FirstLine)
        {
            return false;
        }

        if (cells.IsBlankFrom(0))
        {
            // Where only its position places a row, dropping a blank one would shift all later rows.
            return !hasKeys && cells.Count == width && firstAside is null;
        }

        var fits = cells.Count >= file.Header.LeastCells && (cells.IsBlankFrom(width) || EndsInRemark());
        var isOrdinary = fits && cells[probe] is [>= '0' and <= '9', ..] && (probe == 0 ? width == 1 || !cells.IsBlankFrom(1) : hasKeys)
            && (probe == 0 || probed is not DateBuffer || cells[probe].Length > YearChars)
            && !CellKinds.OpensComment(cells[0]);
        return (isOrdinary || IsData(cells.Row(), fits)) && (firstAside is null ? true : throw firstAside.Value.Fault);
    }

    private bool IsData(string[] row, bool fits)
    {
        var key = Preview.Cell(row, probe);
        var hasKey = probed is DateBuffer dates ? dates.Accepts(key)
            : hasTimes ? TimePartBuffer.Parse(key, TimePart.Year) is not null
            : CellKinds.Of(key) != CellKind.Word;
        if (CellKinds.IsRule(row) && (width > 1 || !hasKey) && !(fits && row.All(cell => MissingMarkers.Usual.Contains(cell))))
        {
            return false;
        }

        if ((CellKinds.OpensComment(row[0]) && !(fits && hasKey && probe > 0))
            || ((!hasKey || !hasTimes) && file.Header.Above.Any(above => above.SequenceEqual(row, StringComparer.OrdinalIgnoreCase)))
            || (hasTimes ? !hasKey && row.Any(CellKinds.IsTotal) : !isGrouped && CellKinds.IsTotal(row[0])))
        {
            skipped.Add(cells.Line);
            return false;
        }

        var hasNumbers = row.Any(cell => CellKinds.Of(cell) == CellKind.Number);
        if (hasKey && (fits || hasTimes || hasNumbers))
        {
            return fits ? true : throw Misshapen();
        }

        if (!hasTimes && fits && (hasNumbers || !file.Body.Mostly(probe, CellKinds.IsValue) || row[0].AsSpan().IndexOfAny(' ', ':') < 0))
        {
            return true;
        }

        if (!row.All(cell => MissingMarkers.Usual.Contains(cell)))
        {
            firstAside ??= (cells.Line, row.First(cell => cell.Length > 0), fits ? probed.Fault(cells.Line, key) : Misshapen());
            (asides, asidesWithNumbers) = (asides + 1, asidesWithNumbers + (hasNumbers && fits ? 1 : 0));
        }

        return asidesWithNumbers > MostSummaryRows ? throw firstAside!.Value.Fault : false;
    }

    /// <summary>In aligned text, a word such as "provisional" may follow a row's last number.</summary>
    private bool EndsInRemark() => cells.Separator == ' ' && hasTimes && cells.Row() is var row
        && row[1..width].All(cell => CellKinds.Of(cell) != CellKind.Word) && row[width..].All(cell => cell.Any(char.IsLetter));

    private InputException Misshapen() =>
        new($"Line {cells.Line} of '{file.Name}' has {Wording.Count(cells.Count, "cell")}, but the table has " +
        $"{Wording.Count(width, "column")}.");
}
