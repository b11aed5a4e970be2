using System.Globalization;
using System.Text.RegularExpressions;

namespace Almanac.Series.Time.Parsing;

/// <summary>
/// Dates with marks or a month's name between their parts. .NET's free parser completes a partial date from today's, so a shape
/// first makes sure that the year is there.
/// </summary>
internal static partial class WrittenDates
{
    private const int LastYearOfTwoDigits = 2045;

    public static DateFormat[] Formats =>
    [
        Free(text => YearFirst().IsMatch(text)),
        Free(text => YearLast().IsMatch(text), DateOrder.MonthFirst),
        Free(text => YearLast().IsMatch(text), DateOrder.DayFirst),
        Free(text => ShortYearFirst().IsMatch(text), DateOrder.YearFirst),
        Free(text => NamedMonth().IsMatch(text) && HasMonth(text), layout: "dd/MM/yyyy"),
        new(MonthAndShortYear),
    ];

    public static DateTimeFormatInfo Culture(string layout = "MM/dd/yyyy")
    {
        var culture = (DateTimeFormatInfo)DateTimeFormatInfo.InvariantInfo.Clone();
        culture.Calendar = new GregorianCalendar { TwoDigitYearMax = LastYearOfTwoDigits };
        culture.ShortDatePattern = layout;
        return culture;
    }

    public static int FullYear(int year) => year >= 100 ? year : year + (year + 2000 > LastYearOfTwoDigits ? 1900 : 2000);

    private static DateFormat Free(Func<ReadOnlySpan<char>, bool> hasShape, DateOrder? order = null, string layout = "MM/dd/yyyy")
    {
        var culture = Culture(order switch { DateOrder.DayFirst => "dd/MM/yyyy", DateOrder.YearFirst => "yyyy/MM/dd", _ => layout });
        return new DateFormat(text => hasShape(text) ? Parse(text, culture) ?? ParseTidied(text, culture) : null, order);
    }

    private static Timestamp? ParseTidied(ReadOnlySpan<char> written, DateTimeFormatInfo culture)
    {
        var (text, days) = DateText.Tidy(written.ToString());
        return Parse(text, culture) is { Local.Year: < 9999 } time ? time with { Local = time.Local.AddDays(days) } : null;
    }

    private static Timestamp? Parse(ReadOnlySpan<char> text, DateTimeFormatInfo culture) =>
        !DateTime.TryParse(text, culture, DateTimeStyles.AdjustToUniversal, out var local) ? null
        : local.Kind == DateTimeKind.Unspecified ? new Timestamp(local)
        : DateTimeOffset.TryParse(text, culture, DateTimeStyles.None, out var zoned) ? new Timestamp(zoned.DateTime, zoned.Offset)
        : null;

    private static bool HasMonth(ReadOnlySpan<char> text)
    {
        foreach (var word in Letters().EnumerateMatches(text))
        {
            if (MonthNames.Number(text.Slice(word.Index, word.Length)) is not null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Jan-24, as spreadsheets show a month.</summary>
    private static Timestamp? MonthAndShortYear(ReadOnlySpan<char> text) =>
        text is [.. var name, '-' or ' ' or '/' or '\'', >= '0' and <= '9', >= '0' and <= '9']
            && MonthNames.Number(name.Trim()) is { } month
            ? new Timestamp(new DateTime(FullYear(int.Parse(text[^2..], CultureInfo.InvariantCulture)), month, 1))
            : null;

    [GeneratedRegex(@"^[0-9]{4}([-/][0-9]{1,2}($|[-/][0-9])|\. ?[0-9]{1,2}\. ?[0-9]|年)")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^(\p{L}{2,9},? )?[0-9]{1,2}([-/.]) ?[0-9]{1,2}\2 ?([0-9]{4}|[0-9]{2})($|[^0-9.])")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^[0-9]{2}([-/])[0-9]{2}\1[0-9]{2}\b")]
    private static partial Regex ShortYearFirst();

    [GeneratedRegex(@"(?<![0-9])[0-9]{4}(?![0-9])|^[0-9]{1,2}[- /]?\p{L}{3,9}[- /]?[0-9]{2}\b")]
    private static partial Regex NamedMonth();

    [GeneratedRegex(@"\p{L}{3,}")]
    private static partial Regex Letters();
}
