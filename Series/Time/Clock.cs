using NodaTime;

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

/// <summary>A zone of the IANA database, which is loaded only when one is made.</summary>
internal sealed class Zone(string id)
{
    private readonly DateTimeZone zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(id)
        ?? DateTimeZoneProviders.Tzdb.Ids.Where(known => known.Equals(id, StringComparison.OrdinalIgnoreCase))
            .Select(known => DateTimeZoneProviders.Tzdb[known]).FirstOrDefault()
        ?? throw new InputException(Names.Unknown("time zone", id, DateTimeZoneProviders.Tzdb.Ids));

    public string Id => zone.Id;

    public Timestamp Show(DateTime utc)
    {
        // ISO 8601 has no seconds in an offset, which the local mean times of the 19th century had.
        var offset =
            TimeSpan.FromMinutes(zone.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc))).Seconds / 60);
        return new Timestamp(new Timestamp(utc, TimeSpan.Zero).At(offset), offset);
    }

    /// <summary>How often the zone's clocks show a time: 0 when they skip it, 2 when they are put back over it.</summary>
    public int Occurrences(DateTime local) => zone.MapLocal(LocalDateTime.FromDateTime(local)).Count;

    /// <param name="isRepeat">Takes the second of two occurrences. A skipped time is read on the clock before the change.</param>
    public DateTime ToUtc(Timestamp time, bool isRepeat)
    {
        var found = zone.MapLocal(LocalDateTime.FromDateTime(time.Local));
        var offset = (isRepeat && found.Count == 2 ? found.LateInterval : found.EarlyInterval).WallOffset;
        return (time with { Offset = time.Offset ?? TimeSpan.FromMinutes(offset.Seconds / 60) }).At(TimeSpan.Zero);
    }
}
