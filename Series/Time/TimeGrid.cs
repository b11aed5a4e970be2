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

    public Timestamp? TimeAt(long index) => Unit == StepUnit.Rows ? null : new Timestamp(LocalAt(index), Offset);

    /// <summary>The index of a time on the grid's own clock, or null when it lies between two steps.</summary>
    public long? IndexOf(DateTime local) => StepsTo(local) is var index && LocalAt(index) == local ? index : null;

    /// <summary>The first index whose time is not before <paramref name="time"/>.</summary>
    public long IndexAtOrAfter(Timestamp time)
    {
        if (Unit == StepUnit.Rows)
        {
            throw new InputException($"'{time}' is a time, but the data has no time column. Give a row number.");
        }

        var local = time.At(Offset);
        var index = StepsTo(local);
        return LocalAt(index) < local ? index + 1 : index;
    }

    private long StepsTo(DateTime local) =>
        (Unit == StepUnit.Months ? MonthsBetween(Anchor, local) : (local - Anchor).Ticks) / Size;

    private DateTime LocalAt(long index) =>
        Unit == StepUnit.Months ? Anchor.AddMonths((int)(index * Size)) : Anchor.AddTicks(index * Size);
}
