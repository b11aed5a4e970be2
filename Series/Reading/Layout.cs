using Almanac.Series.Time;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading;

/// <summary>What a time column holds. The parts from <see cref="Year"/> on are whole numbers, in order down to the second.</summary>
internal enum TimePart
{
    /// <summary>A date, with or without a time of day.</summary>
    Date,

    /// <summary>A time of day, such as 18:30.</summary>
    Clock,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Quarter,

    /// <summary>A week of the ISO calendar.</summary>
    Week,
    DayOfYear,

    /// <summary>An hour, half hour or quarter hour of the day, counted from 1.</summary>
    Period,
}

internal sealed record TimeColumn(string Name, TimePart Part);

/// <summary>What was decided about a dataset's first file. Later files may be too short to decide it again.</summary>
/// <param name="Names">Every column of the file, in its order.</param>
internal sealed record Layout(IReadOnlyList<string> Names)
{
    public IReadOnlyList<TimeColumn> Time { get; init; } = [];

    /// <summary>The columns whose values together name a row's group.</summary>
    public IReadOnlyList<string> GroupBy { get; init; } = [];

    /// <summary>A column of plain numbers that gives the rows' order, in a file without times.</summary>
    public string? OrderBy { get; init; }

    /// <summary>Whether each row of the file is a series, or a stretch of one.</summary>
    public bool IsTurned { get; init; }

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    /// <summary>Null unless the user or the cells showed it.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>What follows the numbers, by column.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    public string? TimeFormat { get; init; }

    public string? TimeZone { get; init; }

    public Resampling? Resample { get; init; }

    public Merge Merge { get; init; }

    /// <summary>The length of a numbered period of the day. Null without such a column.</summary>
    public int? PeriodMinutes { get; init; }

    /// <summary>Null unless the dates put day and month before the year.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The number in the hour column that starts the day: 0 or 1. Null without such a column.</summary>
    public int? FirstHour { get; init; }

    /// <summary>The user's further markers for a missing value.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The columns that place a row, rather than hold its values.</summary>
    public IEnumerable<string> Keys() => Time.Select(column => column.Name).Concat(GroupBy);
}
