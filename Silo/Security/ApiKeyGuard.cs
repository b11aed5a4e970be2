using System.Net.Http.Headers;
using Almanac.Client;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Almanac.Silo.Security;

internal static class ApiKeyGuard
{
    private const string Scheme = "Bearer";

    /// <summary>Every request needs the key as its bearer token, unless its route allows anonymous callers.</summary>
    public static void UseApiKey(this WebApplication app, string key) => app.Use((context, next) =>
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null || ShowsKey(context.Request, key))
        {
            return next(context);
        }

        context.Response.Headers.WWWAuthenticate = Scheme;
        return Results.Problem("Send the API key as a bearer token.", statusCode: StatusCodes.Status401Unauthorized).ExecuteAsync(context);
    });

    private static bool ShowsKey(HttpRequest request, string key) =>
        AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
        && header.Scheme.Equals(Scheme, StringComparison.OrdinalIgnoreCase)
        && KeyExchange.Matches(key, header.Parameter ?? "");
}
