using NodaTime;

namespace Almanac.Series.Time;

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
