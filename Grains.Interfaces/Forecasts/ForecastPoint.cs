using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Almanac.Series.Intervals;

namespace Almanac;

/// <summary>One value of a forecast. In JSON its intervals are further fields: lo80, hi80 and so on.</summary>
/// <param name="Group">Null in a dataset of one unnamed group.</param>
/// <param name="Time">Null when the data has no times.</param>
[JsonConverter(typeof(Converter))]
public sealed record ForecastPoint(string? Group, string Series, Timestamp? Time, int Step, double Value)
{
    /// <summary>In rising order of level, each around the last. None for history, or for the probabilities of 0/1 targets.</summary>
    public IReadOnlyList<ForecastInterval> Intervals { get; init; } = [];

    public bool Equals(ForecastPoint? other) =>
        other is not null && (Group, Series, Time, Step, Value) == (other.Group, other.Series, other.Time, other.Step, other.Value)
        && Intervals.SequenceEqual(other.Intervals);

    public override int GetHashCode() => HashCode.Combine(Group, Series, Time, Step, Value);

    internal sealed class Converter : JsonConverter<ForecastPoint>
    {
        public override ForecastPoint Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var (point, bounds) = (new ForecastPoint(null, "", null, 0, 0), new SortedDictionary<double, ForecastInterval>());
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName && reader.GetString() is { } name && reader.Read())
            {
                if (name is ['l', 'o', ..] or ['h', 'i', ..]
                    && double.TryParse(name.AsSpan(2), CultureInfo.InvariantCulture, out var level))
                {
                    var known = bounds.GetValueOrDefault(level) with { Level = level };
                    bounds[level] = name[0] == 'l' ? known with { Lower = reader.GetDouble() } : known with { Upper = reader.GetDouble() };
                    continue;
                }

                point = name switch
                {
                    "group" => point with { Group = reader.GetString() },
                    "series" => point with { Series = reader.GetString()! },
                    "time" => point with { Time = JsonSerializer.Deserialize<Timestamp?>(ref reader, options) },
                    "step" => point with { Step = reader.GetInt32() },
                    "value" => point with { Value = reader.GetDouble() },
                    _ => point,
                };
                reader.TrySkip();
            }

            return point with { Intervals = [.. bounds.Values] };
        }

        public override void Write(Utf8JsonWriter writer, ForecastPoint value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            writer.WriteString("group", value.Group);
            writer.WriteString("series", value.Series);
            writer.WritePropertyName("time");
            JsonSerializer.Serialize(writer, value.Time, options);
            writer.WriteNumber("step", value.Step);
            writer.WriteNumber("value", value.Value);
            foreach (var interval in value.Intervals)
            {
                writer.WriteNumber(Levels.LowerKey(interval.Level), interval.Lower);
                writer.WriteNumber(Levels.UpperKey(interval.Level), interval.Upper);
            }

            writer.WriteEndObject();
        }
    }
}

/// <param name="Level">The percentage of true values that such intervals should hold.</param>
public readonly record struct ForecastInterval(double Level, double Lower, double Upper);
