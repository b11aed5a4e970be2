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

    /// <summary>The step as an ISO 8601 duration, or null without times.</summary>
    [JsonIgnore]
    public string? Step => Unit switch
    {
        StepUnit.Ticks => XmlConvert.ToString(TimeSpan.FromTicks(Size)),
        StepUnit.Months => Size % 12 == 0 ? $"P{Size / 12}Y" : $"P{Size}M",
        _ => null,
    };

    public Timestamp? TimeAt(long index) => Unit switch
    {
        StepUnit.Ticks => new Timestamp(Anchor.AddTicks(index * Size)),
        StepUnit.Months => new Timestamp(Anchor.AddMonths((int)(index * Size))),
        _ => null,
    };

    /// <summary>The first index whose time is not before <paramref name="time"/>.</summary>
    public long IndexAtOrAfter(Timestamp time)
    {
        var index = Unit switch
        {
            StepUnit.Ticks => (time.Local - Anchor).Ticks / Size,
            StepUnit.Months => ((time.Local.Year - Anchor.Year) * 12 + time.Local.Month - Anchor.Month) / Size,
            _ => throw new InputException($"'{time}' is a time, but the data has no time column. Give a row number."),
        };
        return TimeAt(index)!.Value.Local < time.Local ? index + 1 : index;
    }
}
