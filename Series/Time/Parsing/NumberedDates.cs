using System.Globalization;

namespace Almanac.Series.Time.Parsing;

/// <summary>Dates that are runs of digits or counts from an epoch. Only plausible years count, since any number could be one.</summary>
internal static class NumberedDates
{
    private const int FirstYear = 1800, LastYear = 2200;

    private static readonly string[] Clocks = ["", " H:mm", " H:mm:ss", " HHmm", " HHmmss", " HH", ":HHmm", "_HHmm", "_HHmmss"];

    public static DateFormat[] Formats =>
    [
        new(Year),
        Digits(
            null,
            ["yyyyMM", "yyyyMMddHH", "yyyyMMddHHmm", "yyyyMMddHHmmss", "yyyyMMddHH:mm", "yyyyMMdd'T'HHmmK", "yyyyMMdd'T'HHmmssK",
                .. Clocks.Select(clock => "yyyyMMdd" + clock)]),
        Digits(DateOrder.MonthFirst, [.. Clocks.Select(clock => "MMddyyyy" + clock)]),
        Digits(DateOrder.DayFirst, [.. Clocks.Select(clock => "ddMMyyyy" + clock)]),
        Unix("seconds", TimeSpan.TicksPerSecond),
        Unix("milliseconds", TimeSpan.TicksPerMillisecond),
        Unix("microseconds", TimeSpan.TicksPerMicrosecond),
        Unix("nanoseconds", 0.01m),
        Excel(least: 10_000, most: 80_000),
        new(DecimalYear) { Description = "years with a fraction, to the month" },
    ];

    /// <param name="leastSeconds">Times nearer to 1970 are not told from other numbers, or from those of another unit.</param>
    public static DateFormat Unix(string unit, decimal ticks, long leastSeconds = 100_000_000) => new(text =>
        Number(text) is { } count && count * ticks / TimeSpan.TicksPerSecond is var seconds && seconds >= leastSeconds && seconds < 5e9m
            ? new Timestamp(new DateTime(DateTime.UnixEpoch.Ticks + (long)(count * ticks)))
            : null)
    {
        Description = $"Unix {unit}, in UTC",
        IsUtc = true,
    };

    public static DateFormat Excel(int least, int most) => new(text => Number(text) is { } days && days >= least && days < most
        ? new Timestamp(new DateTime(1899, 12, 30).AddSeconds((double)Math.Round(days * TimeSpan.SecondsPerDay)))
        : null)
    {
        Description = "a spreadsheet's day numbers",
    };

    private static Timestamp? Year(ReadOnlySpan<char> text) => Number(text) is >= 1000 and <= LastYear and var year && year % 1 == 0
        ? new Timestamp(new DateTime((int)year, 1, 1))
        : null;

    // R writes the start of a month, rounded; climate records write its middle.
    private static Timestamp? DecimalYear(ReadOnlySpan<char> text) => Number(text) is >= 1000 and <= LastYear and var year
        ? new Timestamp(new DateTime((int)year, 1, 1).AddMonths((int)(year % 1 * 12 + 0.1m)))
        : null;

    private static decimal? Number(ReadOnlySpan<char> text) =>
        text[0] is '-' or (>= '0' and <= '9')
        && decimal.TryParse(
            text.Contains(',') ? text.ToString().Replace(',', '.') : text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && Math.Abs(number) < 1e20m
            ? number
            : null;

    private static DateFormat Digits(DateOrder? order, string[] patterns) => new(
        text => text.Length >= 6 && !text[..6].ContainsAnyExceptInRange('0', '9')
            && DatePattern.Parse(Whole(text, order), patterns, DateTimeFormatInfo.InvariantInfo) is
            { Local.Year: >= FirstYear and <= LastYear } time
                ? time
                : null,
        order);

    /// <summary>Undoes what befalls a date that was stored as a number: a fraction of zero, and the loss of a leading zero.</summary>
    private static ReadOnlySpan<char> Whole(ReadOnlySpan<char> text, DateOrder? order) =>
        text.EndsWith(".0") ? text[..^2] : order is not null && text.Length == 7 ? $"0{text}" : text;
}
