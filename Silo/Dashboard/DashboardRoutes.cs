using Almanac.Grains;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Almanac.Silo.Dashboard;

internal static class DashboardRoutes
{
    /// <summary>The files hold no data and include the sign-in, so they need no key.</summary>
    public static void MapDashboard(this WebApplication app)
    {
        foreach (var (path, bytes) in SiteFiles.All)
        {
            var file = Results.Bytes(bytes, SiteFiles.MediaType(path), entityTag: new EntityTagHeaderValue($"\"{ContentHash.Of(bytes)}\""));
            app.MapGet(path == "index.html" ? "/" : $"/dashboard/{path}", (RequestDelegate)Serve).AllowAnonymous();

            Task Serve(HttpContext context)
            {
                context.Response.Headers.CacheControl = "no-cache";
                return file.ExecuteAsync(context);
            }
        }
    }
}
