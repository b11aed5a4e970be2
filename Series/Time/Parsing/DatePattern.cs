using System.Globalization;
using System.Text.RegularExpressions;

namespace Almanac.Series.Time.Parsing;

/// <summary>The formats that --time-format leaves.</summary>
internal static partial class DatePattern
{
    private const long AnyTime = -5_000_000_000;

    public static IReadOnlyList<DateFormat> Formats(string? given) => given?.ToLowerInvariant() switch
    {
        null => DateFormat.All,
        "dmy" => InOrder(DateOrder.DayFirst),
        "mdy" => InOrder(DateOrder.MonthFirst),
        "ymd" => InOrder(DateOrder.YearFirst),
        "unix" or "unix-s" or "%s" => [NumberedDates.Unix("seconds", TimeSpan.TicksPerSecond, AnyTime)],
        "unix-ms" => [NumberedDates.Unix("milliseconds", TimeSpan.TicksPerMillisecond, AnyTime)],
        "excel" => [NumberedDates.Excel(least: 1, most: 1_000_000)],
        _ => [Exact(given)],
    };

    public static Timestamp? Parse(ReadOnlySpan<char> text, string[] patterns, DateTimeFormatInfo culture) =>
        !DateTime.TryParseExact(text, patterns, culture, DateTimeStyles.AllowInnerWhite | DateTimeStyles.AdjustToUniversal, out var local)
            ? null
        : local.Kind == DateTimeKind.Unspecified ? new Timestamp(local)
        : DateTimeOffset.TryParseExact(
            text, patterns, culture, DateTimeStyles.AllowInnerWhite | DateTimeStyles.AssumeUniversal, out var zoned)
            ? new Timestamp(zoned.DateTime, zoned.Offset)
        : null;

    private static List<DateFormat> InOrder(DateOrder order) => [.. DateFormat.All.Where(format => (format.Order ?? order) == order)];

    private static DateFormat Exact(string given)
    {
        var pattern = given.Contains('%') ? FromStrftime(given) : given.Replace('Y', 'y').Replace('D', 'd');
        if (!pattern.Contains('M') && !pattern.Contains(':'))
        {
            pattern = pattern.Replace('m', 'M');
        }

        // Leading zeros may be left out wherever marks keep the parts apart, and a pattern for the day serves its times too.
        var loose = PaddedPart().Replace(pattern, "$1");
        string[] patterns = [pattern, loose, loose + " H:mm", loose + " H:mm:ss"];
        var culture = WrittenDates.Culture();
        try
        {
            _ = DateTime.UnixEpoch.ToString(pattern, culture);
            return pattern.Contains("yy", StringComparison.Ordinal)
                ? new DateFormat(text => Parse(text, patterns, culture))
                : throw Wrong(given);
        }
        catch (FormatException)
        {
            throw Wrong(given);
        }
    }

    private static string FromStrftime(string given) => Directive().Replace(given, found => found.Value[0] != '%'
        ? $"\\{found.Value}"
        : found.Value[^1] switch
        {
            'Y' => "yyyy",
            'y' => "yy",
            'm' => "MM",
            'b' => "MMM",
            'B' => "MMMM",
            'd' or 'e' => "dd",
            'a' => "ddd",
            'A' => "dddd",
            'H' => "HH",
            'I' => "hh",
            'M' => "mm",
            'S' => "ss",
            'f' => "FFFFFFF",
            'p' => "tt",
            'z' => "K",
            'F' => "yyyy-MM-dd",
            'T' => "HH:mm:ss",
            _ => throw Wrong(given),
        });

    private static InputException Wrong(string given) => new(
        $"--time-format is '{given}'. It must be a pattern with a year, such as dd/MM/yyyy or %d/%m/%Y, " +
        "or one of dmy, mdy, ymd, unix, unix-ms and excel.");

    [GeneratedRegex("%-?.|[A-Za-z]")]
    private static partial Regex Directive();

    [GeneratedRegex(@"(?<![A-Za-z])([dMHh])\1(?![A-Za-z])")]
    private static partial Regex PaddedPart();
}
