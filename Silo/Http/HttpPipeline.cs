using System.Text.Json.Serialization;
using Almanac.Grains;
using Almanac.Series;
using Almanac.Silo.Dashboard;
using Almanac.Silo.Hosting;
using Almanac.Silo.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Almanac.Silo.Http;

internal static class HttpPipeline
{
    /// <summary>Room for a query that names thousands of columns.</summary>
    private const int LongestRequestLine = 256 << 10;

    public static void AddAlmanacHttp(this IServiceCollection services)
    {
        services.Configure<KestrelServerOptions>(
            kestrel => (kestrel.AddServerHeader, kestrel.Limits.MaxRequestLineSize) = (false, LongestRequestLine));

        // The schemas are drawn from these options. Routes write with the dialect itself.
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            AlmanacJson.Options.Converters.ToList().ForEach(json.SerializerOptions.Converters.Add);
        });
        services.AddOpenApi(
            openApi => openApi.AddDocumentTransformer((document, context, _) => new OpenApiPaths(document, context).Fill()));
    }

    /// <summary>The guards, for every route; and on a serving silo, the API.</summary>
    public static void UseAlmanacHttp(this WebApplication app, AlmanacOptions options)
    {
        var sessions = new Sessions(options.ApiKey, TimeProvider.System);
        app.UseSiteGuard(options.HostNames);
        app.UseProblems();
        if (options.ApiKey is not null)
        {
            app.UseApiKey(sessions);
        }

        if (options.RoleNames.Contains(Roles.Serving))
        {
            var api = new Api(app, options);
            api.MapAll();
            sessions.Map(api);
            app.MapOpenApi();
            app.MapDashboard();
        }
    }
}
