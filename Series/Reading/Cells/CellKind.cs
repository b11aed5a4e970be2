using Almanac.Series.Reading.Numbers;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Cells;

internal enum CellKind
{
    Missing,
    Word,
    Number,
    Date,
}

/// <summary>What a single cell or row seems to be, before its column has a say.</summary>
internal static class CellKinds
{
    private static readonly string[] Totals =
        ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "average", "mean"];

    public static CellKind Of(string cell, MissingMarkers? missing = null) =>
        (missing ?? MissingMarkers.Usual).ContainsAmongNumbers(cell) ? CellKind.Missing
        : NumberText.Value(cell) is not null ? CellKind.Number
        : DateFormat.IsDate(cell) ? CellKind.Date
        : CellKind.Word;

    public static bool IsValue(string cell) => Of(cell) is CellKind.Number or CellKind.Date;

    public static bool IsTotal(string cell) => Totals.Contains(cell.TrimEnd(':'), StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a line with this start is commented out.</summary>
    public static bool OpensComment(ReadOnlySpan<char> start) =>
        start is ['#', ..] or ['/', '/', ..] or ['%', ' ' or '%', ..] && !MissingMarkers.Usual.Contains(start);

    /// <summary>A line drawn in a table printed by a database shell or in Markdown, or the fence around it.</summary>
    public static bool IsRule(string[] row) => row[0].StartsWith("```", StringComparison.Ordinal)
        || (Array.TrueForAll(row, cell => !cell.AsSpan().ContainsAnyExcept("-+=: "))
            && row.Sum(cell => cell.Count(c => c is '-' or '=')) > 3 && Array.Exists(row, cell => cell.Length > 2));
}
