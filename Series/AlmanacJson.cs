using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Almanac.Series;

/// <summary>The one JSON dialect of messages, stored records and output: camel case, enums as words, no type names.</summary>
internal static class AlmanacJson
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Builds these types' serializers on a spare core. First use would otherwise spend much of start-up on it.</summary>
    public static void Prepare(params Type[] types) => _ = Task.Run(() =>
    {
        Options.MakeReadOnly(populateMissingResolver: true);
        Array.ForEach(types, type => Options.GetTypeInfo(type));
    });

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("Expected a value, found null.");
}
