using System.Globalization;

namespace Almanac.Series.Time.Parsing;

internal enum DateOrder
{
    MonthFirst,
    DayFirst,

    /// <summary>With a year of two digits, as in 24-01-31.</summary>
    YearFirst,
}

internal delegate Timestamp? DateParser(ReadOnlySpan<char> text);

/// <summary>One way to write a date, with or without a time of day and an offset.</summary>
/// <param name="Order">Null where day and month cannot be mistaken for each other.</param>
internal sealed record DateFormat(DateParser Parser, DateOrder? Order = null)
{
    private const int LeastChars = 4, MostChars = 80;

    /// <summary>Every format, the likeliest first.</summary>
    public static IReadOnlyList<DateFormat> All { get; } = [.. WrittenDates.Formats, .. PeriodNames.Formats, .. NumberedDates.Formats];

    /// <summary>What the user is told, where the cells do not look like dates.</summary>
    public string? Description { get; init; }

    /// <summary>Whether its times are in UTC without saying so.</summary>
    public bool IsUtc { get; init; }

    /// <summary>Whether the text is a date and could not be a number.</summary>
    public static bool IsDate(string text) =>
        !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) && Find(text) is { Description: null };

    public static DateFormat? Find(string text) => All.FirstOrDefault(format => format.Parse(text) is not null);

    public static bool IsWholeDay(string text) => Find(text)?.Parse(text) is not { Local.TimeOfDay.Ticks: > 0 };

    /// <summary>A range of times gives its start.</summary>
    public Timestamp? Parse(ReadOnlySpan<char> text)
    {
        if (text.Length is < LeastChars or > MostChars || !text.ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        text = DateText.StartOfRange(text);
        var middle = text.Length / 2;
        return Parser(text)
            ?? (text.Length > 14 && text[middle] is '/' or '-' or '–' && Parser(text[(middle + 1)..]) is not null
                ? Parser(text[..middle])
                : null);
    }
}
