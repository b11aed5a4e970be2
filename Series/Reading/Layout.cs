using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>What a time column holds. The parts from <see cref="Year"/> on are whole numbers, largest unit first.</summary>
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
}

internal sealed record TimeColumn(string Name, TimePart Part);

/// <summary>What was decided about a dataset's first file. Later files may be too short to decide it again.</summary>
/// <param name="Names">Every column of the file, in its order.</param>
internal sealed record Layout(IReadOnlyList<string> Names)
{
    public IReadOnlyList<TimeColumn> Time { get; init; } = [];

    public string? Group { get; init; }

    /// <summary>Null unless the dates put day and month before the year.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The number in the hour column that starts the day: 0 or 1. Null without such a column.</summary>
    public int? FirstHour { get; init; }

    /// <summary>The user's further markers for a missing value.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The columns that place a row, rather than hold its values.</summary>
    public IEnumerable<string> Keys() => Time.Select(column => column.Name).Concat(Group is null ? [] : [Group]);
}
