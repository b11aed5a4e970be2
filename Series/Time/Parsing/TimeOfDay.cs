using System.Globalization;

namespace Almanac.Series.Time.Parsing;

internal static class TimeOfDay
{
    private static readonly string[] Patterns =
        ["H:mm", "H:mm:ss.FFFFFFF", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h tt", "htt", "H.mm.ss", @"H\hmm", "H:mm 'UTC'", "H:mm 'Uhr'"];

    /// <summary>Reads a clock, such as 18:30 or 6:30 PM, or the start of a range of two. 24:00 is the end of the day.</summary>
    public static TimeSpan? Parse(ReadOnlySpan<char> text)
    {
        if (text.IndexOfAny('-', '–') is > 0 and var dash)
        {
            return Parse(text[(dash + 1)..].Trim()) is null ? null : Parse(text[..dash].Trim());
        }

        return text is "24:00" or "24:00:00" ? TimeSpan.FromDays(1)
            : text is [>= '0' and <= '9', _, _, ..]
                && TimeOnly.TryParseExact(text, Patterns, CultureInfo.InvariantCulture, DateTimeStyles.None, out var clock)
                    ? clock.ToTimeSpan()
            : null;
    }

    /// <summary>Reads a clock that is written as a number, such as 930, 1830 or 18.30.</summary>
    public static TimeSpan? ParseDigits(ReadOnlySpan<char> text) =>
        int.TryParse(text is [.. var hour, '.', _, _] ? $"{hour}{text[^2..]}" : text, NumberStyles.None, null, out var digits)
        && digits <= 2400 && digits % 100 < 60
            ? new TimeSpan(digits / 100, digits % 100, 0)
            : null;
}
