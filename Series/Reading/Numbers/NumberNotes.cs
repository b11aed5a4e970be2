using Almanac.Series.Reading.Columns;

namespace Almanac.Series.Reading.Numbers;

/// <summary>Tells how the numbers were read, wherever they were more than plain digits.</summary>
internal static class NumberNotes
{
    public static IEnumerable<string> Of(List<(ValueBuffer Column, bool IsGuess)> columns) => columns
        .Where(found => found.Column is { Kind: ColumnKind.Number, Count: > 0 })
        .SelectMany(found => Facts(found.Column, found.IsGuess).Select(fact => (fact, found.Column.Name)))
        .GroupBy(found => found.fact, found => found.Name)
        .Select(names => $"In {Wording.List(names)}, {names.Key}.");

    private static IEnumerable<string> Facts(ValueBuffer column, bool isGuess) => new[]
    {
        (column.Style.Mark, column.Evidence.HasOpenCommas) switch
        {
            (DecimalMark.Comma, _) when !isGuess => "the decimal mark is a comma",
            _ when !isGuess => null,
            (DecimalMark.Comma, true) => "numbers such as 1,234 are ambiguous, and are read as fractions; --decimal point reads thousands",
            (DecimalMark.Comma, false) => "numbers such as 1.234 are ambiguous, and are read as thousands; --decimal point reads fractions",
            (_, true) => "numbers such as 1,234 are ambiguous, and are read as thousands; --decimal comma reads fractions",
            _ => "numbers such as 1.234 are ambiguous, and are read as fractions; --decimal comma reads thousands",
        },
        column.Style.Unit switch
        {
            null => null,
            NumberStyle.Shortened => "K, M and B are read as thousands, millions and billions",
            var unit => $"the unit {unit} is dropped",
        },
        column.Trimmings.HasFlag(Trimmings.Percent) ? "the percent sign is dropped, so 12% is 12" : null,
        column.Trimmings.HasFlag(Trimmings.Currency) ? "the currency sign is dropped" : null,
        column.Trimmings.HasFlag(Trimmings.Bound) ? "a bound such as <1 is read as half of it, and one such as >100 as itself" : null,
        column.Trimmings.HasFlag(Trimmings.Footnote) ? "footnote marks after the numbers are dropped" : null,
    }.OfType<string>();
}
