using System.Text.Json.Serialization;
using System.Xml;

namespace Almanac.Series.Time;

internal enum StepUnit
{
    /// <summary>The data has no times: an index is a row number.</summary>
    Rows,
    Ticks,
    Months,
}

/// <summary>The calendar that all groups of a dataset share. It maps whole indices to times; index 0 is the anchor.</summary>
internal sealed record TimeGrid(StepUnit Unit, long Size, DateTime Anchor)
{
    public static TimeGrid RowNumbers { get; } = new(StepUnit.Rows, 1, default);

    /// <summary>The offset from UTC of the grid's clock, where the data gives offsets.</summary>
    public TimeSpan? Offset { get; init; }

    /// <summary>The zone in which times are shown. With one, the anchor is in UTC.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Zone { get; init; }

    /// <summary>Null where the steps run through nights and weekends.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public OpenHours? Open { get; init; }

    /// <summary>Whether any day stands for its month, as where the data is dated by the last working day.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AnyDayOfMonth { get; init; }

    /// <summary>Whether a month's date moves off a weekend, staying in the month.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AvoidsWeekends { get; init; }

    [JsonIgnore]
    public Clock Clock => new(Offset, Zone);

    /// <summary>The step as an ISO 8601 duration, or null without times.</summary>
    [JsonIgnore]
    public string? Step => Unit switch
    {
        StepUnit.Ticks => XmlConvert.ToString(TimeSpan.FromTicks(Size)),
        StepUnit.Months => Size % 12 == 0 ? $"P{Size / 12}Y" : $"P{Size}M",
        _ => null,
    };

    public static int MonthsBetween(DateTime first, DateTime second) =>
        (second.Year - first.Year) * 12 + second.Month - first.Month;

    public Timestamp? TimeAt(long index) => Unit == StepUnit.Rows ? null : Clock.Show(LocalAt(index));

    /// <summary>For messages: the first few times from an index on.</summary>
    public string TimesFrom(long index) => $"{TimeAt(index)}, {TimeAt(index + 1)}, {TimeAt(index + 2)} and so on";

    /// <summary>The index of a time on the grid's own clock, or null when it lies between two steps.</summary>
    public long? IndexOf(DateTime local) =>
        StepsTo(local) is var index && (AnyDayOfMonth ? MonthsBetween(Anchor, local) % Size == 0 : LocalAt(index) == local) ? index : null;

    /// <summary>The first index whose time is not before <paramref name="time"/>.</summary>
    public long IndexAtOrAfter(Timestamp time)
    {
        if (Unit == StepUnit.Rows)
        {
            throw new InputException($"'{time}' is a time, but the data has no time column. Give a row number.");
        }

        var local = Clock.Read(time);
        var index = StepsTo(local);
        return LocalAt(index) < local ? index + 1 : index;
    }

    private long StepsTo(DateTime local) =>
        Open?.StepsTo(local, Anchor, Size) ?? (Unit == StepUnit.Months ? MonthsBetween(Anchor, local) : (local - Anchor).Ticks) / Size;

    private DateTime LocalAt(long index)
    {
        try
        {
            return Open?.TimeAt(index, Anchor, Size) ?? (Unit == StepUnit.Months ? MonthAt(index) : Anchor.AddTicks(index * Size));
        }
        catch (ArgumentOutOfRangeException error)
        {
            throw new InputException($"Steps of {Step} from {Clock.Show(Anchor)} leave the years 1 to 9999. Check the dates.", error);
        }
    }

    private DateTime MonthAt(long index)
    {
        var date = Anchor.AddMonths((int)(index * Size));
        while (AvoidsWeekends && date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday)
        {
            date = date.AddDays(Anchor.Day > 15 ? -1 : 1);
        }

        return date;
    }
}
