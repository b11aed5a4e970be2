namespace Almanac.Client.Http;

/// <summary>The names that the server and its client agree on.</summary>
internal static class Wire
{
    public const string RequestId = "Idempotency-Key";

    /// <summary>The parts of a multipart body.</summary>
    public const string Data = "data", Future = "future", Window = "window", Settings = "settings", Query = "query";

    /// <summary>The kinds of server-sent event.</summary>
    public const string StatusEvent = "status", ProblemEvent = "problem";

    /// <summary>A URL's path cannot hold the segments "." and "..", so these names get a space, which no name ends in.</summary>
    public static string Segment(string name) => Uri.EscapeDataString(name is "" or "." or ".." ? name + " " : name);

    public static string NameIn(string decodedSegment) => decodedSegment is ". " or ".. " ? decodedSegment[..^1] : decodedSegment;
}

/// <param name="NextOffset">Null on the last page.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, int? NextOffset = null);

/// <summary>An error as RFC 9457 has it.</summary>
/// <param name="Type">What programs go by.</param>
/// <param name="Detail">Written for the user.</param>
internal sealed record HttpProblem(string Type, string Title, int Status, string Detail)
{
    public const string MediaType = "application/problem+json", TypePrefix = "urn:almanac:problem:";

    public static HttpProblem InvalidInput(string detail) => Of("invalid-input", "The input is wrong", 400, detail);

    public static HttpProblem Unauthorized(string detail) => Of("unauthorized", "The API key is wrong or absent", 401, detail);

    public static HttpProblem CrossSite(string detail) => Of("cross-site", "The request comes from another site", 403, detail);

    public static HttpProblem UnknownHost(string detail) => Of("unknown-host", "The host name is not allowed", 403, detail);

    public static HttpProblem NotFound(string detail) => Of("not-found", "There is no such thing", 404, detail);

    public static HttpProblem UnknownRoute(string detail) => Of("unknown-route", "There is no such route", 404, detail);

    public static HttpProblem WrongMethod(string detail) => Of("wrong-method", "The route does not take this method", 405, detail);

    public static HttpProblem TooSlow(string detail) => Of("too-slow", "The body came too slowly", 408, detail);

    public static HttpProblem Conflict(string detail) => Of("conflict", "What is stored forbids it", 409, detail);

    public static HttpProblem TooLarge(string detail) => Of("too-large", "The body is too large", 413, detail);

    public static HttpProblem Overloaded(string detail) => Of("overloaded", "The server is overloaded", 429, detail);

    public static HttpProblem Failed(string detail) => Of("failed", "Almanac failed", 500, detail);

    public static HttpProblem Unavailable(string detail) => Of("unavailable", "Almanac is unavailable", 503, detail);

    public static HttpProblem Of(AlmanacException error) => error switch
    {
        NotFoundException => NotFound(error.Message),
        ConflictException => Conflict(error.Message),
        AccessDeniedException => Unauthorized(error.Message),
        InputException => InvalidInput(error.Message),
        OverloadedException => Overloaded(error.Message),
        UnavailableException => Unavailable(error.Message),
        _ => Failed(error.Message),
    };

    public AlmanacException ToException() => Status switch
    {
        401 or 403 => new AccessDeniedException(Detail),
        404 when Type == NotFound("").Type => new NotFoundException(Detail),
        409 => new ConflictException(Detail),
        429 => new OverloadedException(Detail),
        408 or 502 or 503 or 504 => new UnavailableException(Detail),
        >= 300 and < 500 => new InputException(Detail),
        _ => new AlmanacException(Detail),
    };

    private static HttpProblem Of(string type, string title, int status, string detail) => new(TypePrefix + type, title, status, detail);
}
