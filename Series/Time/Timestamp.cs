using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Almanac;

/// <summary>A time as the data's own clock shows it, with its offset from UTC where the data gives one.</summary>
[JsonConverter(typeof(IsoConverter))]
public readonly record struct Timestamp(DateTime Local, TimeSpan? Offset = null)
{
    private const string IsoFormat = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF";

    /// <summary>ISO 8601, such as 2015-01-01T00:00:00 or 2015-01-01T00:00:00+05:30.</summary>
    public override string ToString() => Offset is { } offset
        ? new DateTimeOffset(Local.Ticks, offset).ToString(IsoFormat + "zzz", CultureInfo.InvariantCulture)
        : Local.ToString(IsoFormat, CultureInfo.InvariantCulture);

    /// <summary>What a clock at another offset shows at this time. Unless both offsets are known, the clocks are one.</summary>
    internal DateTime At(TimeSpan? offset) => offset - Offset is { } shift
        ? new DateTime(Math.Clamp(Local.Ticks + shift.Ticks, 0, DateTime.MaxValue.Ticks))
        : Local;

    /// <summary>Reads a time that a user typed, in ISO 8601 from a month (2015-01) on.</summary>
    internal static bool TryParse(string text, out Timestamp time)
    {
        time = default;
        if (text.Length < 7 || text[4] != '-' || !DateTime.TryParse(text, CultureInfo.InvariantCulture, out var local))
        {
            return false;
        }

        if (local.Kind == DateTimeKind.Unspecified)
        {
            time = new Timestamp(local);
            return true;
        }

        var parsed = DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var zoned);
        time = new Timestamp(zoned.DateTime, zoned.Offset);
        return parsed;
    }

    internal sealed class IsoConverter : JsonConverter<Timestamp>
    {
        public override Timestamp Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            TryParse(reader.GetString() ?? "", out var time) ? time : throw new JsonException("Expected an ISO 8601 time.");

        public override void Write(Utf8JsonWriter writer, Timestamp value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
