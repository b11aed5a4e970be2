using System.Globalization;
using System.Text.RegularExpressions;

namespace Almanac.Series.Time.Parsing;

/// <summary>Numbered parts of a year, such as 2024Q1, 2024M01 and 2024-W05, and years such as 2019/20. Each gives its first day.</summary>
internal static partial class PeriodNames
{
    public static DateFormat[] Formats => [new(PartOfYear), new(SplitYear)];

    /// <summary>The Monday of an ISO week.</summary>
    public static DateTime? Week(int year, int week) =>
        year is > 1 and < 9999 && week >= 1 && week <= ISOWeek.GetWeeksInYear(year)
            ? ISOWeek.ToDateTime(year, week, DayOfWeek.Monday)
            : null;

    private static Timestamp? PartOfYear(ReadOnlySpan<char> text)
    {
        if (!Part().IsMatch(text))
        {
            return null;
        }

        var found = Part().Match(text.ToString()).Groups;
        var (year, number) = (WrittenDates.FullYear(Number(found["year"])), Number(found["number"]));
        var months = found["unit"].Value.ToUpperInvariant() switch
        {
            "" or "M" => 1,
            "H" or "S" => 6,
            "W" or "KW" or "WEEK" => 0,
            _ => 3,
        };
        var start = months == 0 ? Week(year, number)
            : number >= 1 && number * months <= 12 ? new DateTime(year, (number - 1) * months + 1, 1)
            : null;
        return start is { } day ? new Timestamp(day) : null;
    }

    private static Timestamp? SplitYear(ReadOnlySpan<char> text)
    {
        text = text.StartsWith("FY") ? text[2..].TrimStart() : text;
        return text is ['1' or '2', _, _, _, ..] && int.TryParse(text[..4], NumberStyles.None, CultureInfo.InvariantCulture, out var year)
            && text[4..] is ['-' or '/' or '–', .. var rest]
            && int.TryParse(rest, NumberStyles.None, CultureInfo.InvariantCulture, out var next)
            && (rest.Length == 2 ? next == (year + 1) % 100 : next == year + 1)
                ? new Timestamp(new DateTime(year, 1, 1))
                : null;
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        """
        ^( (?<year>[12][0-9]{3}) [-\ /:_]? (?<unit>[QKTMWHS]|KW|Qtr|Quarter|Week) \ ? (?<number>[0-9]{1,2})
         | (?<unit>[QKTMWHS]|KW|Qtr|Quarter|Week) \ ? (?<number>[0-9]{1,2}) ,? [-\ /] (?<year>[12][0-9]{3})
         | (?<unit>Q) (?<number>[1-4]) [-\ /']{1,2} (?<year>[0-9]{2})
         | (?<number>[1-4]) (\.|st|nd|rd|th)? \ ? (?<unit>Q|Quarter|Quartal) \ ? (?<year>[12][0-9]{3}|[0-9]{2})
         | (?<number>[0-9]{1,2}) [-/.] (?<year>[12][0-9]{3}) )$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Part();
}
