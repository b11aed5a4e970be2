using Almanac.Client;
using Almanac.Client.Http;
using Almanac.Series;
using Almanac.Silo.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Almanac.Silo.Http;

/// <summary>
/// The routes under /v1. A handler's second parameter, if it has one, is read from the URL's query, and what it returns is sent as
/// JSON. Its name and summary are for the OpenAPI document.
/// </summary>
internal sealed class Api(WebApplication app, AlmanacOptions options)
{
    public const string Root = "/v1";

    /// <summary>Long enough for the grains of a dead silo to move. After that, trying again is the caller's choice.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public OrleansAlmanacClient Client { get; } =
        new(new BorrowedLink(app.Services.GetRequiredService<IGrainFactory>()), Patience, inServer: true);

    public Uploads Uploads { get; } = new(options.UploadsAtOnce);

    public IServiceProvider Services => app.Services;

    public AlmanacOptions Options => options;

    public CancellationToken Stopping => app.Lifetime.ApplicationStopping;

    public void MapAll()
    {
        DatasetRoutes.Map(this);
        SearchRoutes.Map(this);
        ChampionRoutes.Map(this);
        ForecastRoutes.Map(this);
        InsightRoutes.Map(this);
    }

    /// <param name="route">A method and a path, such as "GET /datasets/{dataset}".</param>
    public ApiRoute Map<TResult>(string route, string name, string summary, Func<ApiCall, Task<TResult>> handle) =>
        Map(route, name, summary, (ApiCall call, NoQuery _) => handle(call));

    public ApiRoute Map<TQuery, TResult>(string route, string name, string summary, Func<ApiCall, TQuery, Task<TResult>> handle)
        where TQuery : new() =>
        MapRaw(route, name, summary, async (ApiCall call, TQuery query) =>
            await call.Http.Response.WriteAsJsonAsync(await handle(call, query), AlmanacJson.Options, call.Aborted)).Gives<TResult>();

    /// <summary>A route that answers 204.</summary>
    public ApiRoute MapEmpty<TQuery>(string route, string name, string summary, Func<ApiCall, TQuery, Task> handle)
        where TQuery : new() =>
        MapRaw(route, name, summary, async (ApiCall call, TQuery query) =>
        {
            await handle(call, query);
            call.Http.Response.StatusCode = StatusCodes.Status204NoContent;
        });

    /// <summary>A route whose handler writes the answer itself.</summary>
    public ApiRoute MapRaw<TQuery>(string route, string name, string summary, Func<ApiCall, TQuery, Task> handle)
        where TQuery : new()
    {
        var (words, keys, usual) = (route.Split(' '), QueryKeys.Of<TQuery>(), new TQuery());
        var described = new ApiRoute(words[0], Root + words[1], name, summary, keys);
        app.MapMethods(described.Path, [described.Method], (RequestDelegate)Serve).WithMetadata(described);
        return described;

        async Task Serve(HttpContext context)
        {
            var query = context.Request.QueryString.HasValue
                ? (TQuery)keys.Read(context.Request.Query.Select(pair => (pair.Key, (IReadOnlyList<string?>)pair.Value)))
                : usual;
            using var call = new ApiCall(this, described, context);
            if (!described.TakesBody && context.Request is { ContentLength: > 0 } or { Headers.TransferEncoding.Count: > 0 })
            {
                await call.RequireNoBody();
            }

            await handle(call, query);
        }
    }
}
