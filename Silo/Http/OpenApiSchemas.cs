using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using Almanac.Client.Http;
using Almanac.Series;
using Almanac.Series.Intervals;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Almanac.Silo.Http;

/// <summary>Gives each record one named schema in the document, and a true one to the types that a converter writes.</summary>
internal sealed partial class OpenApiSchemas(OpenApiDocument document, OpenApiDocumentTransformerContext context)
{
    private readonly HashSet<Type> named = [];

    /// <summary>For a value in a URL's query.</summary>
    public static OpenApiSchema OfPlain(Type type) => new()
    {
        Type = type == typeof(int) || type == typeof(long) ? JsonSchemaType.Integer
            : type == typeof(double) ? JsonSchemaType.Number
            : type == typeof(bool) ? JsonSchemaType.Boolean
            : JsonSchemaType.String,
        Enum = type.IsEnum ? [.. QueryKeys.Words(type).Select(JsonNode (word) => word)] : null,
    };

    public async Task<IOpenApiSchema> Of(Type type)
    {
        var name = NameOf(type);
        if (named.Add(type))
        {
            document.AddComponent<IOpenApiSchema>(name, type == typeof(ForecastPoint) ? Point() : await Record(type));
        }

        return new OpenApiSchemaReference(name, document);
    }

    private static string NameOf(Type type) => type == typeof(HttpProblem) ? "Problem"
        : string.Concat(type.GenericTypeArguments.Select(NameOf)) + type.Name.Split('`')[0];

    /// <summary>A description's link to a property comes out as its C# declaration.</summary>
    private static string? Worded(string? description) => description is null
        ? null
        : Declaration().Replace(description.ReplaceLineEndings(" "), link => JsonNamingPolicy.CamelCase.ConvertName(link.Groups[1].Value));

    [GeneratedRegex(@"\w+(?:&lt;.*?(?:&gt;)+)?\?? [A-Z]\w+\.([A-Z]\w+)")]
    private static partial Regex Declaration();

    private async Task<OpenApiSchema> Record(Type type)
    {
        var schema = await context.GetOrCreateSchemaAsync(type);
        schema.Description = Worded(schema.Description);
        foreach (var field in AlmanacJson.Options.GetTypeInfo(type).Properties.Where(field => field.Get is not null))
        {
            var drawn = schema.Properties![field.Name];
            var value = schema.Properties[field.Name] = await Value(field.PropertyType, field.IsGetNullable, drawn);
            if (value is OpenApiSchema own)
            {
                own.Description = Worded(drawn.Description) ?? own.Description;
            }
        }

        return schema;
    }

    /// <param name="drawn">What the library made of it, with every record written out in place.</param>
    private async Task<IOpenApiSchema> Value(Type declared, bool mayBeNull, IOpenApiSchema? drawn)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        var (shape, orNull) = (AlmanacJson.Options.GetTypeInfo(type), mayBeNull || type != declared ? JsonSchemaType.Null : default);
        if (shape.Kind == JsonTypeInfoKind.Object || type == typeof(ForecastPoint))
        {
            var record = await Of(type);
            return orNull == default ? record : new OpenApiSchema { OneOf = [new OpenApiSchema { Type = orNull }, record] };
        }

        return shape.Kind switch
        {
            JsonTypeInfoKind.Enumerable => new OpenApiSchema
            {
                Type = JsonSchemaType.Array | orNull,
                Items = await Value(shape.ElementType!, mayBeNull: false, drawn?.Items),
            },
            JsonTypeInfoKind.Dictionary => new OpenApiSchema
            {
                Type = JsonSchemaType.Object | orNull,
                AdditionalProperties = await Value(shape.ElementType!, mayBeNull: false, drawn?.AdditionalProperties),
            },
            _ when type == typeof(Timestamp) => Time(orNull),
            _ when type == typeof(TimeSpan) => new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.String | orNull },
            _ when type == typeof(ParameterValue) =>
                new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.String | JsonSchemaType.Boolean | orNull },
            _ when type.IsEnum => new OpenApiSchema { Type = JsonSchemaType.String | orNull, Enum = drawn!.Enum },
            _ => drawn!,
        };
    }

    private static OpenApiSchema Time(JsonSchemaType orNull) => new()
    {
        Type = JsonSchemaType.String | orNull,
        Description = "ISO 8601 on the data's own clock, with an offset only where the data gives one.",
    };

    private static OpenApiSchema Point()
    {
        var always = new Dictionary<string, IOpenApiSchema>
        {
            ["group"] = new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Null },
            ["series"] = OfPlain(typeof(string)),
            ["time"] = Time(JsonSchemaType.Null),
            ["step"] = OfPlain(typeof(int)),
            ["value"] = OfPlain(typeof(double)),
        };
        var usual = Levels.Usual.SelectMany(level => new[] { Levels.LowerKey(level), Levels.UpperKey(level) })
            .ToDictionary(key => key, IOpenApiSchema (_) => OfPlain(typeof(double)));
        return new()
        {
            Type = JsonSchemaType.Object,
            Description = "One value of a forecast. Each level of interval adds its bounds, such as lo80 and hi80.",
            Properties = always.Concat(usual).ToDictionary(),
            PatternProperties = new Dictionary<string, IOpenApiSchema> { ["^(lo|hi)[0-9]"] = OfPlain(typeof(double)) },
            Required = always.Keys.ToHashSet(),
        };
    }
}
