using System.Globalization;

namespace Almanac.Series.Time;

internal static class TimeOfDay
{
    private static readonly string[] Patterns = ["H:mm", "H:mm:ss.FFFFFFF", "h:mm tt", "h:mm:ss tt", "H.mm.ss"];

    /// <summary>Reads a clock, such as 18:30 or 6:30 PM. 24:00 is the end of the day.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out TimeSpan time)
    {
        if (text is "24:00" or "24:00:00")
        {
            time = TimeSpan.FromDays(1);
            return true;
        }

        var parsed = TimeOnly.TryParseExact(text, Patterns, CultureInfo.InvariantCulture, DateTimeStyles.None, out var clock);
        time = clock.ToTimeSpan();
        return parsed;
    }
}
