using System.Globalization;
using System.Text.RegularExpressions;

namespace Almanac.Series.Time;

internal enum DateOrder
{
    MonthFirst,
    DayFirst,
}

/// <summary>One way to write a date, with or without a time of day and an offset.</summary>
internal sealed partial class DateFormat
{
    private readonly Regex shape;
    private readonly string[]? patterns;
    private readonly DateTimeFormatInfo culture = (DateTimeFormatInfo)DateTimeFormatInfo.InvariantInfo.Clone();

    // .NET's free parser completes a partial date from today's, so a shape first makes sure that the year is there.
    private DateFormat(Regex shape, DateOrder? order = null, string[]? patterns = null)
    {
        (this.shape, Order, this.patterns) = (shape, order, patterns);
        culture.ShortDatePattern = order == DateOrder.DayFirst ? "dd/MM/yyyy" : "MM/dd/yyyy";
    }

    /// <summary>Every format, the likeliest first.</summary>
    public static IReadOnlyList<DateFormat> All { get; } =
    [
        new(YearFirst()),
        new(YearLast(), DateOrder.MonthFirst),
        new(YearLast(), DateOrder.DayFirst),
        new(MonthName()),
        new(Digits(), patterns: ["yyyy", "yyyyMM", "yyyyMMdd", "yyyyMMddHHmm", "yyyyMMddHHmmss"]),
        new(Digits(), patterns: ["yyyyMMdd H:mm", "yyyyMMdd H:mm:ss"]),
        new(Digits(), DateOrder.MonthFirst, ["MMddyyyy H:mm", "MMddyyyy H:mm:ss"]),
        new(Digits(), DateOrder.DayFirst, ["ddMMyyyy H:mm", "ddMMyyyy H:mm:ss"]),
    ];

    /// <summary>Null where day and month cannot be mistaken for each other.</summary>
    public DateOrder? Order { get; }

    /// <summary>Whether the text is a date and could not be a number.</summary>
    public static bool IsDate(string text) =>
        !double.TryParse(text, CultureInfo.InvariantCulture, out _) && Parse(text) is not null;

    /// <summary>Whether the text is a number that reads as a date, such as 20240131.</summary>
    public static bool IsDateInDigits(string text) =>
        text.Length > 4 && text.All(char.IsAsciiDigit) && Parse(text) is { Local.Year: >= 1800 and < 2200 };

    public static bool IsWholeDay(string text) => Parse(text) is not { Local.TimeOfDay.Ticks: > 0 };

    public bool TryParse(ReadOnlySpan<char> text, out Timestamp time)
    {
        time = default;
        if (!shape.IsMatch(text))
        {
            return false;
        }

        var parsed = patterns is null
            ? DateTime.TryParse(text, culture, DateTimeStyles.AdjustToUniversal, out var local)
            : DateTime.TryParseExact(text, patterns, culture, DateTimeStyles.None, out local);
        if (!parsed || local.Kind == DateTimeKind.Unspecified)
        {
            time = new Timestamp(local);
            return parsed;
        }

        parsed = DateTimeOffset.TryParse(text, culture, DateTimeStyles.None, out var zoned);
        time = new Timestamp(zoned.DateTime, zoned.Offset);
        return parsed;
    }

    private static Timestamp? Parse(string text) =>
        All.Select(format => format.TryParse(text, out var time) ? time : default(Timestamp?))
            .FirstOrDefault(time => time is not null);

    [GeneratedRegex(@"^[0-9]{4}([-/][0-9]{1,2}($|[-/][0-9])|\.[0-9]{1,2}\.[0-9])")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{4}\b|^[0-9]{1,2}/[0-9]{1,2}/[0-9]{2}\b")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^(?=.*[A-Za-z]{3})(?=.*\b[0-9]{4}\b)")]
    private static partial Regex MonthName();

    [GeneratedRegex("^[0-9]{4}")]
    private static partial Regex Digits();
}
