using Almanac.Client.Http;
using Almanac.Series;
using Almanac.Silo.Security;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace Almanac.Silo.Http;

/// <summary>Fills the OpenAPI document from each <see cref="ApiRoute"/>, which is also what reads the route's requests.</summary>
internal sealed class OpenApiPaths(OpenApiDocument document, OpenApiDocumentTransformerContext context)
{
    private const string Bearer = "apiKey", Cookie = "session", Form = "multipart/form-data";

    private readonly OpenApiSchemas schemas = new(document, context);

    private static OpenApiSchema Text => new() { Type = JsonSchemaType.String };

    private static OpenApiSchema File => new() { Type = JsonSchemaType.String, Format = "binary" };

    public async Task Fill()
    {
        AlmanacJson.Options.MakeReadOnly(populateMissingResolver: true);
        var version = typeof(Api).Assembly.GetName().Version!.ToString(3);
        (document.Info, document.Servers, document.Paths) = (new() { Title = nameof(Almanac), Version = version }, [], []);
        document.AddComponent<IOpenApiSecurityScheme>(
            Bearer, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.AddComponent<IOpenApiSecurityScheme>(
            Cookie, new OpenApiSecurityScheme { Type = SecuritySchemeType.ApiKey, In = ParameterLocation.Cookie, Name = Sessions.Cookie });
        document.Security = [new() { [new(Bearer, document)] = [] }, new() { [new(Cookie, document)] = [] }];

        var endpoints = context.ApplicationServices.GetRequiredService<EndpointDataSource>().Endpoints;
        foreach (var path in endpoints.Select(end => end.Metadata.GetMetadata<ApiRoute>()).OfType<ApiRoute>().GroupBy(route => route.Path))
        {
            var item = new OpenApiPathItem();
            foreach (var route in path)
            {
                item.AddOperation(HttpMethod.Parse(route.Method), await Operation(route));
            }

            document.Paths[path.Key] = item;
        }
    }

    private static IEnumerable<OpenApiParameter> Parameters(ApiRoute route)
    {
        foreach (var name in route.Path.Split('/').Where(segment => segment is ['{', ..]).Select(segment => segment[1..^1].Split(':')[0]))
        {
            yield return new() { Name = name, In = ParameterLocation.Path, Required = true, Schema = Text };
        }

        foreach (var key in route.Query.All.Values)
        {
            var value = OpenApiSchemas.OfPlain(key.Kind);
            yield return new()
            {
                Name = key.Name,
                In = ParameterLocation.Query,
                Schema = key.IsList ? new OpenApiSchema { Type = JsonSchemaType.Array, Items = value } : value,
            };
        }

        if (route.HasRequestId)
        {
            yield return new()
            {
                Name = Wire.RequestId,
                In = ParameterLocation.Header,
                Description = "Requests with the same key apply once.",
                Schema = Text,
            };
        }
    }

    private async Task<OpenApiOperation> Operation(ApiRoute route) => new()
    {
        OperationId = route.Name,
        Summary = route.Summary,
        Parameters = [.. Parameters(route)],
        RequestBody = await Body(route),
        Security = route.NeedsKey ? null : [[]],
        Responses = new()
        {
            [route.Result is null ? "204" : "200"] = await Response("Done.", route.Result),
            ["default"] = await Response("An error.", (typeof(HttpProblem), HttpProblem.MediaType)),
        },
    };

    private async Task<OpenApiResponse> Response(string description, (Type? Type, string MediaType)? result) => new()
    {
        Description = description,
        Content = result is var (type, mediaType)
            ? new Dictionary<string, OpenApiMediaType> { [mediaType] = new() { Schema = await Schema(type) } }
            : null,
    };

    private async Task<OpenApiRequestBody?> Body(ApiRoute route)
    {
        var content = new Dictionary<string, OpenApiMediaType>();
        if (route.TakesRawBody)
        {
            content[ApiRoute.Bytes] = new() { Schema = File };
        }

        if (route.Files.Count > 0)
        {
            var parts = route.Files.ToDictionary(name => name, IOpenApiSchema (_) => File);
            if (route.JsonBody is (var type, { } part))
            {
                parts[part] = await Schema(type);
            }

            var needed = parts.Keys.Intersect([Wire.Data, Wire.Settings]).ToHashSet();
            content[Form] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.Object, Properties = parts, Required = needed } };
        }
        else if (route.JsonBody is var (type, _))
        {
            content[ApiRoute.Json] = new() { Schema = await Schema(type) };
        }

        return content.Count > 0 ? new() { Required = true, Content = content } : null;
    }

    private async Task<IOpenApiSchema> Schema(Type? type) => type is null ? File : await schemas.Of(type);
}
