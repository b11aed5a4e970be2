using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Almanac.Client.Http;
using Almanac.Series;

namespace Almanac.Silo.Http;

/// <summary>Reads a request's JSON, and says what is wrong with it in its own terms. A field that is null takes its default.</summary>
internal static class StrictJson
{
    public static T Read<T>(byte[] json) where T : class
    {
        JsonNode? root;
        try
        {
            var mark = json.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
            root = JsonNode.Parse(json.AsSpan(mark), documentOptions: new() { AllowDuplicateProperties = false });
            AlmanacJson.Options.MakeReadOnly(populateMissingResolver: true);
            Check(root, typeof(T), "$");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException($"The body is not valid JSON: {error.Message}", error);
        }

        try
        {
            return root.Deserialize<T>(AlmanacJson.Options)!;
        }
        catch (JsonException error)
        {
            throw new InputException($"The value of {error.Path} is not of the kind that /openapi/v1.json gives for it.", error);
        }
    }

    private static void Check(JsonNode? node, Type type, string path)
    {
        var shape = AlmanacJson.Options.GetTypeInfo(type);
        switch (node)
        {
            case null:
                throw new InputException($"{path} must not be null.");
            case JsonArray items when shape.Kind == JsonTypeInfoKind.Enumerable:
                items.Index().ToList().ForEach(item => Check(item.Item, shape.ElementType!, $"{path}[{item.Index}]"));
                break;
            case JsonObject entries when shape.Kind == JsonTypeInfoKind.Dictionary:
                entries.ToList().ForEach(entry => Check(entry.Value, shape.ElementType!, $"{path}.{entry.Key}"));
                break;
            case JsonObject fields when shape.Kind == JsonTypeInfoKind.Object:
                CheckFields(fields, shape.Properties, path);
                break;
            case JsonValue value:
                CheckValue(value, Nullable.GetUnderlyingType(type) ?? type, path);
                break;
        }
    }

    /// <summary>The serializer would take "NaN" for a number and "a, b" for a choice, and fail on broken Unicode.</summary>
    private static void CheckValue(JsonValue value, Type type, string path)
    {
        var kind = value.GetValueKind();
        if ((kind == JsonValueKind.Number || type == typeof(double)) && !(value.TryGetValue(out double number) && double.IsFinite(number)))
        {
            throw new InputException($"{path} must be a finite number.");
        }

        if (kind == JsonValueKind.String && value.GetValue<string>() is var word && type.IsEnum && !QueryKeys.Words(type).Contains(word))
        {
            throw new InputException($"{path} is '{word}'; it must be one of {string.Join(", ", QueryKeys.Words(type))}.");
        }
    }

    private static void CheckFields(JsonObject fields, IList<JsonPropertyInfo> known, string path)
    {
        foreach (var (name, value) in fields.ToList())
        {
            var field = known.FirstOrDefault(field => field.Name == name)
                ?? throw new InputException(Names.Unknown("field", name, known.Select(field => field.Name)));
            if (value is null)
            {
                fields.Remove(name);
            }
            else
            {
                Check(value, field.PropertyType, $"{path}.{name}");
            }
        }

        if (known.FirstOrDefault(field => IsNeeded(field) && !fields.ContainsKey(field.Name)) is { } absent)
        {
            throw new InputException($"{path} needs the field '{absent.Name}'.");
        }

        static bool IsNeeded(JsonPropertyInfo field) =>
            field.IsRequired || field.AssociatedParameter is { HasDefaultValue: false, IsMemberInitializer: false };
    }
}
