using System.Globalization;
using csFastFloat;

namespace Almanac.Series.Reading.Numbers;

/// <summary>What a cell has besides its digits.</summary>
[Flags]
internal enum Trimmings
{
    None = 0,
    Percent = 1,
    Currency = 2,

    /// <summary>A bound, as in &lt;1.</summary>
    Bound = 4,

    /// <summary>A statistical office's mark, as in 12.5 p for provisional.</summary>
    Footnote = 8,
}

/// <summary>A cell as a number under a decimal point and under a decimal comma; NaN where it is none.</summary>
/// <param name="Unit">Whatever else follows the digits. Its column decides whether that is a unit or a slip.</param>
internal readonly record struct NumberText(double Point, double Comma, Trimmings Trimmings = Trimmings.None, string? Unit = null)
{
    private const int MostChars = 64;

    private static readonly NumberText NoNumber = new(double.NaN, double.NaN);
    private static readonly string[] Currencies = ["USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "INR", "CNY", "kr", "kr.", "Rs", "Rs."];

    /// <summary>A cell's number under either mark, if it has no unit.</summary>
    public static double? Value(ReadOnlySpan<char> text) =>
        Read(text) is { Unit: null, IsNumber: true } number ? double.IsNaN(number.Point) ? number.Comma : number.Point : null;

    public bool IsNumber => !double.IsNaN(Point) || !double.IsNaN(Comma);

    public static NumberText Read(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
        {
            return NoNumber;
        }

        // Sep's own TryParse takes commas for thousands marks, and would read 2,6 as 26.
        if (!FastDoubleParser.TryParseDouble(text, out var used, out var value) || used != text.Length || !double.IsFinite(value))
        {
            return text.Length > MostChars ? NoNumber : ReadTrimmed(text);
        }

        var couldBeThousands = text.Length > 4 && text[^4] == '.' && Math.Abs(value) is >= 1 and < 1000;
        return new NumberText(value, couldBeThousands ? Math.Round(value * 1000) : text.Contains('.') ? double.NaN : value);
    }

    private static NumberText ReadTrimmed(ReadOnlySpan<char> written)
    {
        Span<char> text = stackalloc char[written.Length];
        for (var i = 0; i < text.Length; i++)
        {
            text[i] = written[i] switch
            {
                '\u2212' or '\u2013' => '-',
                '\u00A0' or '\u202F' or '\u2009' => ' ',
                '\u2019' => '\'',
                >= '\uFF01' and <= '\uFF5E' and var wide => (char)(wide - 0xFEE0),
                var plain => plain,
            };
        }

        var (first, end) = (text.IndexOfAnyInRange('0', '9'), text.LastIndexOfAnyInRange('0', '9') + 1);
        if (first < 0)
        {
            return NoNumber;
        }

        first -= first > 0 && text[first - 1] is '.' or ',' && (first == 1 || !char.IsLetter(text[first - 2])) ? 1 : 0;
        var number = new NumberText(Digits(text[first..end], '.', ','), Digits(text[first..end], ',', '.'));
        return !number.IsNumber || end - first == text.Length ? number : number.Between(text[..first].ToString(), text[end..].ToString());
    }

    /// <summary>The number with the signs that stand before and after its digits.</summary>
    private NumberText Between(string before, string after)
    {
        var isFootnote = after is "*" || (after is [' ', _] or [' ', _, _] && after[1..].All("bdeprsu".Contains));
        var trimmings = isFootnote ? Trimmings.Footnote : Trimmings.None;
        var factor = 1.0;
        after = isFootnote ? "" : after;
        if (before.Contains('(') && after.EndsWith(')'))
        {
            (before, after, factor) = (before.Remove(before.IndexOf('('), 1), after[..^1], -1);
        }
        else if (after == "-" || before.Contains('-'))
        {
            (before, after, factor) = after == "-" ? (before, "", -1) : (before.Remove(before.IndexOf('-'), 1), after, -1);
        }

        if (before is ['<' or '>', ..])
        {
            // Half the limit is the usual stand-in for a value too small to be measured.
            (factor, trimmings) = (before[0] == '<' && factor > 0 ? 0.5 : factor, trimmings | Trimmings.Bound);
            before = before[1..].TrimStart('=');
        }

        (before, after) = (before.Trim().TrimStart('+'), after.Trim());
        trimmings |= (IsCurrency(before) || IsCurrency(after) ? Trimmings.Currency : 0) | (after == "%" ? Trimmings.Percent : 0);
        return before.Length > 0 && !IsCurrency(before)
            ? NoNumber
            : new NumberText(Point * factor, Comma * factor, trimmings, after is "" or "%" || IsCurrency(after) ? null : after);
    }

    private static bool IsCurrency(string text) => Currencies.Contains(text) || (text.Length is > 0 and <= 3
        && char.GetUnicodeCategory(text[^1]) == UnicodeCategory.CurrencySymbol && text[..^1].All(char.IsAsciiLetterUpper));

    /// <summary>Digits in well-formed groups of three (or, as in India, of two before the last), then a fraction.</summary>
    private static double Digits(ReadOnlySpan<char> text, char decimalMark, char thousandsMark)
    {
        Span<char> plain = stackalloc char[text.Length];
        var (length, run, groups, at) = (0, 0, 0, 0);
        for (; at < text.Length && text[at] != decimalMark && text[at] is not ('e' or 'E'); at++)
        {
            if (char.IsAsciiDigit(text[at]))
            {
                (plain[length++], run) = (text[at], run + 1);
            }
            else if ((text[at] == thousandsMark || text[at] is ' ' or '\'')
                && (groups == 0 ? run is >= 1 and <= 3 && text[0] != '0' : run == 3 || (run == 2 && text[at] == ',')))
            {
                (groups, run) = (groups + 1, 0);
            }
            else
            {
                return double.NaN;
            }
        }

        text[at..].Replace(plain[length..], decimalMark, '.');
        const NumberStyles Bare = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return (groups == 0 || run == 3) && !text[at..].Contains(thousandsMark)
            && double.TryParse(plain[..(length + text.Length - at)], Bare, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
                ? value
                : double.NaN;
    }
}
