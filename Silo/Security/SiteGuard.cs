using System.Net;
using Almanac.Client.Http;
using Almanac.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Almanac.Silo.Security;

/// <summary>Keeps the pages of other sites from using the server through a visitor's browser, with or without a key.</summary>
internal static class SiteGuard
{
    private const string ContentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        + "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    /// <param name="allowedHosts">Names, or patterns such as *.example.com and *.</param>
    public static void UseSiteGuard(this WebApplication app, string[] allowedHosts) => app.Use((context, next) =>
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (ContentPolicy, "nosniff", "no-store");
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        return !IsOwnName(request.Host.Host, allowedHosts)
            ? context.Refuse(HttpProblem.UnknownHost(
                $"This server does not answer to the name '{request.Host.Host}'. Add it to its setting Almanac:AllowedHosts."))
            : IsFromAnotherSite(request) ? context.Refuse(HttpProblem.CrossSite("Pages of other sites cannot use this server."))
            : next(context);
    });

    /// <summary>Anyone can point a name of theirs at this machine, and their page is then of its origin. Not so an address.</summary>
    private static bool IsOwnName(string host, string[] allowed)
    {
        if (host is "" || IPAddress.TryParse(host, out _) || host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        foreach (var name in allowed)
        {
            if (name is ['*', ..]
                ? host.AsSpan().EndsWith(name.AsSpan(1), StringComparison.OrdinalIgnoreCase)
                : host.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    // Browsers send Sec-Fetch-Site only to loopback and over TLS, but Origin with every post. Programs send neither.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"].ToString() switch
    {
        "same-origin" or "none" => false,
        "" => request.Headers.Origin.ToString() is { Length: > 0 } origin
            && !(origin.Split("://") is [_, var authority] && authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)),
        _ => !IsLinkToDashboard(request),
    };

    private static bool IsLinkToDashboard(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document" && !request.Path.StartsWithSegments(Api.Root);
}
