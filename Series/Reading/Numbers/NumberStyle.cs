namespace Almanac.Series.Reading.Numbers;

/// <summary>How one column writes its numbers.</summary>
/// <param name="Unit">What may follow them, such as kWh.</param>
internal readonly record struct NumberStyle(DecimalMark Mark, string? Unit)
{
    /// <summary>The unit of a column that shortens its numbers, as in 1.2K.</summary>
    public const string Shortened = "K, M or B";

    private const int LongestUnit = 8;

    /// <summary>The unit that most of a column's cells end in, if any.</summary>
    public static string? FindUnit(IReadOnlyList<NumberText> cells)
    {
        var units = cells.Where(cell => cell is { IsNumber: true, Unit: not null }).ToList();
        if (units.Count > 1 && units.TrueForAll(cell => Scale(cell.Unit) > 0) && units.Exists(cell => cell.Point != cell.Comma))
        {
            return Shortened;
        }

        return units.CountBy(cell => cell.Unit!).FirstOrDefault(unit => unit.Value * 2 > cells.Count && unit.Value > 1).Key is
        { Length: <= LongestUnit } usual and not "th" && (char.IsLetter(usual[^1]) || usual[^1] is '°' or '²' or '³')
            ? usual
            : null;
    }

    /// <summary>NaN unless the cell is a number in this style.</summary>
    public double Value(in NumberText cell)
    {
        var value = Mark == DecimalMark.Point ? cell.Point : cell.Comma;
        return cell.Unit is null || cell.Unit == Unit ? value
            : Unit == Shortened && Scale(cell.Unit) is > 0 and var scale && Math.Abs(value) < 1e15 ? (double)((decimal)value * scale)
            : double.NaN;
    }

    private static int Scale(string? unit) => unit switch { "K" or "k" => 1000, "M" => 1_000_000, "B" => 1_000_000_000, _ => 0 };
}
