using System.Text.RegularExpressions;

namespace Almanac.Series.Time.Parsing;

/// <summary>Rewrites the spellings of a time that .NET's parser does not know into those that it does.</summary>
internal static partial class DateText
{
    private static readonly string[] RangeMarks = [" - ", " – ", " to ", " bis "];

    private static readonly Dictionary<string, int> ZoneHours = new (int Hours, string Names)[]
    {
        (0, "UTC GMT WET"), (1, "BST WEST CET MEZ"), (2, "CEST MESZ EET"), (3, "EEST"), (9, "JST KST"), (10, "AEST"), (11, "AEDT"),
        (12, "NZST"), (13, "NZDT"), (-4, "EDT"), (-5, "EST CDT"), (-6, "CST MDT"), (-7, "MST PDT"), (-8, "PST"),
    }.SelectMany(zone => zone.Names.Split(' ').Select(name => (name, zone.Hours))).ToDictionary();

    public static ReadOnlySpan<char> StartOfRange(ReadOnlySpan<char> text)
    {
        foreach (var mark in RangeMarks)
        {
            if (text.IndexOf(mark) is > 0 and var at)
            {
                var start = text[..at];
                var end = text[(at + mark.Length)..];
                return !start.Contains(':') && TimeOfDay.Parse(end) is not null ? $"{start} {end}" : start;
            }
        }

        return text;
    }

    /// <returns>The text, and the days to add for a clock that read 24:00.</returns>
    public static (string Text, int Days) Tidy(string text)
    {
        var zone = "";
        text = Words().Replace(text, word =>
        {
            if (!ZoneHours.TryGetValue(word.Value, out var hours))
            {
                return MonthNames.InEnglish(word.Value) ?? (word.Value is "at" or "de" or "of" or "Uhr" ? "" : word.Value);
            }

            zone = FormattableString.Invariant($" {hours:+00;-00}:00");
            return "";
        });
        text = OddClock().Replace(Asides().Replace(text, ""), clock =>
            $" {clock.Groups[1]}:{(clock.Groups[2].Success ? clock.Groups[2] : "00")}{clock.Groups[3].Value.Replace('.', ':')}").Trim();
        text += Offset().IsMatch(text) ? "" : zone;
        return EndOfDay().IsMatch(text) ? (EndOfDay().Replace(text, "00"), 1) : (text, 0);
    }

    [GeneratedRegex(@"\p{L}{2,}")]
    private static partial Regex Words();

    [GeneratedRegex(@"\([^0-9]*\)|\[.*\]|(?<=[0-9])(st|nd|rd|th)\b")]
    private static partial Regex Asides();

    // 18.30, 18h30, 18-30-00 or a lone hour, after a date with its year.
    [GeneratedRegex(@"(?<=[0-9]{4}.{3,6}|[-./][0-9]{4})[ T_]([0-9]{1,2})(?:[.h:-]([0-9]{2})(?:([.:][0-9]{2}))?)?$")]
    private static partial Regex OddClock();

    [GeneratedRegex(@":[0-9.]+ *[-+][0-9]{2}")]
    private static partial Regex Offset();

    [GeneratedRegex(@"(?<=[ T])24(?=:00(:00)?($|[^:0-9]))")]
    private static partial Regex EndOfDay();
}
