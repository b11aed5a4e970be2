namespace Almanac.Series.Reading.Numbers;

/// <summary>Decides each column's decimal mark: by the option, its own cells, the other columns, and last by custom.</summary>
/// <param name="earlier">The mark of the dataset's first file.</param>
/// <param name="hasDottedDates">Dates such as 31.01.2024, which go with a decimal comma.</param>
internal sealed class DecimalMarks(DecimalMark? given, DecimalMark? earlier, char? separator, bool hasDottedDates)
{
    /// <summary>The mark that most columns show.</summary>
    public static DecimalMark? Usual(IEnumerable<MarkEvidence> columns) => columns.Select(column => column.Shown)
        .OfType<DecimalMark>().CountBy(mark => mark).OrderBy(mark => (-mark.Value, mark.Key)).Select(mark => (DecimalMark?)mark.Key)
        .FirstOrDefault();

    public List<(DecimalMark Mark, bool IsGuess)> Decide(IReadOnlyList<MarkEvidence> columns)
    {
        var usual = Usual(columns);
        return [.. columns.Select(column =>
            (given ?? column.Shown) is { } sure ? (sure, false)
            : !column.HasOpenCells || (separator == ',' && !column.HasOpenCommas && usual != DecimalMark.Comma) ? (DecimalMark.Point, false)
            : (usual ?? earlier) is { } likely ? (likely, false)
            : (column.Suggested ?? Customary(column), true))];
    }

    private DecimalMark Customary(MarkEvidence column) =>
        separator != ',' && (hasDottedDates || (separator == ';' && column.HasOpenCommas)) ? DecimalMark.Comma : DecimalMark.Point;
}
