namespace Almanac.Series.Time;

/// <summary>The clock that a dataset's times are counted on. In a zone that is UTC, so that no hour is lost or doubled.</summary>
/// <param name="Offset">Its offset from UTC, where the data gives offsets and no zone is known.</param>
internal readonly record struct Clock(TimeSpan? Offset, string? Zone = null)
{
    /// <summary>A reading of this clock as users see it.</summary>
    public Timestamp Show(DateTime reading) => Zone is null ? new Timestamp(reading, Offset) : new Zone(Zone).Show(reading);

    /// <summary>What this clock reads at a time.</summary>
    public DateTime Read(Timestamp time) => Zone is null ? time.At(Offset) : new Zone(Zone).ToUtc(time, isRepeat: false);
}
