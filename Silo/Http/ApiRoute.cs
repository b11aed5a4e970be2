using Almanac.Client.Http;

namespace Almanac.Silo.Http;

/// <summary>What a route takes and gives, for reading its requests and for the OpenAPI document.</summary>
internal sealed record ApiRoute(string Method, string Path, string Name, string Summary, QueryKeys Query)
{
    public const string Json = "application/json", Bytes = "application/octet-stream", Events = "text/event-stream";

    /// <summary>The JSON body, or the JSON part of a multipart one.</summary>
    public (Type Type, string? Part)? JsonBody { get; private set; }

    /// <summary>The parts that are files.</summary>
    public IReadOnlyList<string> Files { get; private set; } = [];

    /// <summary>Null for no content. The type is null for plain bytes.</summary>
    public (Type? Type, string MediaType)? Result { get; private set; }

    public bool HasRequestId { get; private set; }

    public bool NeedsKey { get; private set; } = true;

    public bool TakesBody => Files.Count > 0 || JsonBody is not null;

    /// <summary>The data may be the whole body, unless JSON has to come with it.</summary>
    public bool TakesRawBody => Files.Contains(Wire.Data) && JsonBody is null;

    public ApiRoute Takes<T>(string? part = null) => Having(() => JsonBody = (typeof(T), part));

    public ApiRoute TakesFiles(params string[] parts) => Having(() => Files = parts);

    public ApiRoute Gives<T>(string mediaType = Json) => Having(() => Result = (typeof(T), mediaType));

    public ApiRoute GivesFile() => Having(() => Result = (null, Bytes));

    public ApiRoute AppliesOnce() => Having(() => HasRequestId = true);

    public ApiRoute WithoutKey() => Having(() => NeedsKey = false);

    private ApiRoute Having(Action set)
    {
        set();
        return this;
    }
}
