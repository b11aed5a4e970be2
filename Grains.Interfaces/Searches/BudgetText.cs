using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Almanac.Grains.Searches;

/// <summary>A budget as users write it, on the command line and in JSON: 90s, 10m, 2h, a number of seconds, or none.</summary>
internal sealed class BudgetText : JsonConverter<TimeSpan>
{
    public const string Rule = "a time such as 90s, 10m or 2h, or none";

    private const string None = "none";
    private const double LongestSeconds = 365 * 86_400;

    /// <summary>Null when the text breaks the rule.</summary>
    public static TimeSpan? Parse(string text) => text == None ? Timeout.InfiniteTimeSpan : Read(text) is { Ticks: > 0 } time ? time : null;

    // A time that is too short travels as it is, so that the planner refuses it in the same words whatever the transport.
    public override TimeSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.TokenType switch
    {
        JsonTokenType.Number => Read(reader.GetDouble().ToString(CultureInfo.InvariantCulture)),
        JsonTokenType.String => reader.GetString() is var text && text == None ? Timeout.InfiniteTimeSpan : Read(text!),
        _ => null,
    } ?? throw new JsonException($"A budget must be {Rule}.");

    public override void Write(Utf8JsonWriter writer, TimeSpan value, JsonSerializerOptions options) => writer.WriteStringValue(
        value == Timeout.InfiniteTimeSpan ? None : FormattableString.Invariant($"{Math.Min(value.TotalSeconds, LongestSeconds):0.#######}s"));

    private static TimeSpan? Read(string text)
    {
        var unit = text[text.AsSpan().TrimEnd("abcdefghijklmnopqrstuvwxyz").Length..];
        var seconds = unit switch { "ms" => 0.001, "" or "s" => 1, "m" or "min" => 60, "h" => 3600, "d" => 86_400, _ => double.NaN };
        return double.TryParse(text[..^unit.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && Math.Abs(count * seconds) <= LongestSeconds
                ? TimeSpan.FromTicks((long)Math.Round(count * seconds * TimeSpan.TicksPerSecond))
                : null;
    }
}
