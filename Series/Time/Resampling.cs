using System.Globalization;

namespace Almanac.Series.Time;

/// <summary>The step that --resample gathers rows into. Each is named by its start; weeks start on Monday.</summary>
internal sealed record Resampling(StepUnit Unit, long Size)
{
    private const int MostUnits = 5000;

    private static readonly (string[] Names, StepUnit Unit, long Size)[] Units =
    [
        (["ms"], StepUnit.Ticks, TimeSpan.TicksPerMillisecond),
        (["s", "sec", "second"], StepUnit.Ticks, TimeSpan.TicksPerSecond),
        (["min", "m", "minute"], StepUnit.Ticks, TimeSpan.TicksPerMinute),
        (["h", "hour"], StepUnit.Ticks, TimeSpan.TicksPerHour),
        (["d", "day"], StepUnit.Ticks, TimeSpan.TicksPerDay),
        (["w", "week"], StepUnit.Ticks, 7 * TimeSpan.TicksPerDay),
        (["mo", "month"], StepUnit.Months, 1),
        (["q", "quarter"], StepUnit.Months, 3),
        (["y", "year"], StepUnit.Months, 12),
    ];

    private static readonly string[] Usual = ["100ms", "1s", "10s", "1min", "5min", "10min", "15min", "30min", "1h", "6h", "1d", "1w"];

    public bool IsWholeDays => Unit == StepUnit.Months || Size % TimeSpan.TicksPerDay == 0;

    public static Resampling Parse(string text)
    {
        // As in ISO 8601 and in pandas, a capital M is a month unless a T comes before it.
        var typed = text.Trim();
        var bare = typed.StartsWith("PT", StringComparison.Ordinal) ? typed[2..].ToLowerInvariant() : typed.TrimStart('P');
        var digits = bare.TakeWhile(char.IsAsciiDigit).Count();
        var name = bare[digits..].Trim() is var word && word is "M" or "MS" ? "mo" : word.ToLowerInvariant();
        var unit = Array.Find(Units, unit => unit.Names.Contains(name) || (name.Length > 3 && unit.Names.Contains(name.TrimEnd('s'))));
        return int.TryParse(digits == 0 ? "1" : bare[..digits], CultureInfo.InvariantCulture, out var count)
            && count is > 0 and <= MostUnits && unit.Names is not null
                ? new Resampling(unit.Unit, unit.Size * count)
                : throw new InputException($"--resample is '{text}'; it must be a step such as 30s, 15min, 1h, 1d, 1w, 1mo or 1y.");
    }

    /// <summary>A round step for times that lie about so many ticks apart.</summary>
    public static string Suggest(long ticks) => Array.Find(Usual, step => Parse(step).Size >= 0.8 * ticks) ?? "1mo";

    public DateTime Floor(DateTime time) => Unit == StepUnit.Months
        ? DateTime.MinValue.AddMonths((int)(TimeGrid.MonthsBetween(DateTime.MinValue, time) / Size * Size))
        : new DateTime(time.Ticks / Size * Size);
}
