using Almanac.Series.Reading.Cells;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Shape;

/// <summary>What the data rows of a file look like, which tells them from titles, names and notes.</summary>
internal sealed class BodyProfile
{
    private const int SampleRows = 12, SampleCells = 40;

    private readonly MissingMarkers missing;

    public BodyProfile(Preview preview, MissingMarkers missing)
    {
        this.missing = missing;
        var valued = preview.Rows.Where(row => !CellKinds.OpensComment(row[0]))
            .Select(row => (Cells: row, Values: row.Take(SampleCells).Count(CellKinds.IsValue)))
            .Where(row => row.Values > 0).ToList();

        // Titles come first, so later rows count for more; where two widths tie, the header has a say.
        var widths = valued.Index().GroupBy(row => row.Item.Cells.Length)
            .Select(rows => (Width: rows.Key, Weight: rows.Sum(row => row.Item.Values * (row.Index * 2 < valued.Count ? 1 : 2))));
        Width = widths.DefaultIfEmpty().MaxBy(width => width.Weight).Width;
        var usual = valued.FindAll(row => row.Cells.Length == Width).ConvertAll(row => row.Cells);
        var sample = usual.Skip(usual.Count / 3).Take(SampleRows).ToList();
        Kinds = [.. Enumerable.Range(0, Width).Select(column => sample.Select(row => KindAt(row, column))
            .Where(kind => kind != CellKind.Missing).CountBy(kind => kind).DefaultIfEmpty().MaxBy(kind => (kind.Value, kind.Key)).Key)];
        Numbers = [.. Enumerable.Range(0, Width).Where(column => Kinds[column] == CellKind.Number)];
        Key = Enumerable.Range(0, Width).Where(column => Kinds[column] == CellKind.Date)
            .Select(column => (int?)column)
            .FirstOrDefault(column => sample.Count(row => row[column!.Value].Length == 0) * 2 < sample.Count);
    }

    /// <summary>The usual number of cells; 0 if no row has a number or a date.</summary>
    public int Width { get; }

    public CellKind[] Kinds { get; }

    /// <summary>The columns of numbers.</summary>
    public int[] Numbers { get; }

    /// <summary>The first column of dates.</summary>
    public int? Key { get; }

    public CellKind KindAt(string[] row, int column) => CellKinds.Of(Preview.Cell(row, column), missing);

    /// <summary>Whether a row is data beyond doubt.</summary>
    public bool Fits(string[] row) => !CellKinds.OpensComment(row[0]) && row.Length * 2 >= Width && (Key is { } key
        ? DateFormat.IsDate(Preview.Cell(row, key)) && (row.Length > 1 || Width == 1)
        : row.Length >= Width && Numbers.Any(column => KindAt(row, column) == CellKind.Number)
            && Numbers.All(column => KindAt(row, column) is CellKind.Number or CellKind.Missing));

    /// <summary>Whether a row below the names is data, if faulty, rather than units or other details.</summary>
    public bool CouldBeData(string[] row)
    {
        if (CellKinds.OpensComment(row[0]) || row.Any(CellKinds.IsTotal))
        {
            return false;
        }

        var hasNumber = Numbers.Any(column => KindAt(row, column) == CellKind.Number);
        return Key is { } key
            ? Preview.Cell(row, key) is [>= '0' and <= '9', ..] || (hasNumber && KindAt(row, key) == CellKind.Missing)
            : hasNumber ? !row[0].EndsWith(':') : Numbers.All(column => KindAt(row, column) == CellKind.Missing) || Width == 1;
    }

    public bool CouldBeNames(string[] row)
    {
        var lacksOneName = row.Length == Width - 1 && !row.Contains("") && (Width > 2 || !row[0].Contains(' '));
        var coversNumbers = Numbers.Count(column => Preview.Cell(row, column).Length > 0) * 2 >= Numbers.Length && row.Length * 2 > Width;
        return (lacksOneName || coversNumbers) && (Key is { } key
            ? KindAt(row, key) != CellKind.Date
            : Numbers.Any(column => KindAt(row, column) is CellKind.Word or CellKind.Date));
    }
}
