using Almanac.Client;
using Almanac.Client.Http;
using Almanac.Silo.Http;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Almanac.Silo.Security;

internal static class ApiKeyGuard
{
    private const string Scheme = "Bearer ";

    /// <summary>Every request needs the key as its bearer token, or a session, unless its route allows anonymous callers.</summary>
    public static void UseApiKey(this WebApplication app, Sessions sessions) => app.Use((context, next) =>
        IsOpen(context.GetEndpoint()) || sessions.Admits(context.Request)
            ? next(context)
            : context.Refuse(HttpProblem.Unauthorized(context.Request.Headers.Authorization.Count == 0
                ? "The server needs an API key. Send it as a bearer token; commands take --api-key or ALMANAC_API_KEY."
                : "The server refused the API key.")));

    public static bool ShowsKey(this HttpRequest request, string key) =>
        request.Headers.Authorization.ToString() is var header
        && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
        && KeyExchange.Matches(key, header[Scheme.Length..].TrimStart());

    private static bool IsOpen(Endpoint? endpoint) =>
        endpoint?.Metadata.GetMetadata<IAllowAnonymous>() is not null || endpoint?.Metadata.GetMetadata<ApiRoute>() is { NeedsKey: false };
}
