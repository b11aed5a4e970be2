using System.Text;
using Almanac.Client.Http;
using Almanac.Series;
using Microsoft.AspNetCore.Http;

namespace Almanac.Silo.Http;

internal static class SearchRoutes
{
    public static void Map(Api api)
    {
        api.Map("GET /status", "getStatus", "Describe the silos, their slots and the recent searches.", call =>
            call.Client.GetStatusAsync(call.Aborted));

        api.Map("GET /models", "listModels", "List the catalogue of models.", async call =>
            new Page<ModelInfo>(await call.Client.ListModelsAsync(call.Aborted)));

        api.Map("POST /datasets/{dataset}/searches", "startSearch", "Start a search of a dataset.", async call =>
            await call.Client.StartSearchAsync(call.Dataset, Identified(await call.Json<SearchSettings>(), call), call.Aborted))
            .Takes<SearchSettings>().AppliesOnce();

        api.Map("POST /searches", "uploadAndSearch", "Store a file and start a search of it.", async (ApiCall call, UploadQuery query) =>
        {
            var body = await call.Body();
            return await call.Client.StartSearchAsync(
                body.Data, DatasetRoutes.Options(query, body), Identified(body.Json<SearchSettings>(), call), call.Aborted);
        }).TakesFiles(Wire.Data, Wire.Future).Takes<SearchSettings>(Wire.Settings).AppliesOnce();

        api.Map<SearchesQuery, Page<SearchStatus>>("GET /searches", "listSearches", "List searches, newest first.", List);

        api.Map("GET /searches/{search}", "getSearch", "Describe a search.", call => call.Client.GetSearchAsync(call.Search, call.Aborted));

        api.MapRaw("GET /searches/{search}/events", "watchSearch", "Follow a search: a 'status' event twice a second, until it ends.",
            (ApiCall call, NoQuery _) => Watch(call, api.Stopping)).Gives<SearchStatus>(ApiRoute.Events);

        api.Map("POST /searches/{search}/cancel", "cancelSearch", "Stop a search, and keep the trials that are done.", call =>
            call.Client.CancelSearchAsync(call.Search, call.Aborted));

        api.MapEmpty("DELETE /searches/{search}", "deleteSearch", "Delete a search, unless its winner is a champion.",
            (ApiCall call, NoQuery _) => call.Client.DeleteSearchAsync(call.Search, call.Aborted));

        api.Map("GET /datasets/{dataset}/leaderboard", "getLeaderboard", "Rank the trials.", (ApiCall call, LeaderboardQuery query) =>
            call.Client.GetLeaderboardAsync(call.Dataset, query, call.Aborted));
    }

    private static SearchSettings Identified(SearchSettings settings, ApiCall call) =>
        string.IsNullOrEmpty(settings.RequestId) ? settings with { RequestId = call.RequestId } : settings;

    private static async Task<Page<SearchStatus>> List(ApiCall call, SearchesQuery query)
    {
        var (offset, limit) = (query.Page.Checked().Offset, query.Page.Limit);
        var items = await call.Client.ListSearchesAsync(query.Dataset, offset, limit, call.Aborted);

        // A page is short of any search that was deleted while it was read, so its length does not tell.
        var more = items.Count > 0 && (await call.Client.ListSearchesAsync(query.Dataset, offset + limit, 1, call.Aborted)).Count > 0;
        return new(items, more ? offset + limit : null);
    }

    /// <summary>A server that is stopping ends its streams, and their clients connect again elsewhere.</summary>
    private static async Task Watch(ApiCall call, CancellationToken stopping)
    {
        var response = call.Http.Response;
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(call.Aborted, stopping);
        try
        {
            await foreach (var status in call.Client.WatchSearchAsync(call.Search, ended.Token))
            {
                if (!response.HasStarted)
                {
                    // The header keeps nginx from holding events back.
                    (response.ContentType, response.Headers["X-Accel-Buffering"]) = (ApiRoute.Events, "no");
                }

                await Send(Wire.StatusEvent, status);
            }
        }
        catch (Exception error) when (response.HasStarted && !call.Aborted.IsCancellationRequested)
        {
            await Send(Wire.ProblemEvent, Problems.Describe(error, call.Http));
        }

        Task Send<T>(string kind, T data) =>
            response.WriteAsync($"event: {kind}\ndata: {AlmanacJson.Write(data)}\n\n", Encoding.UTF8, call.Aborted);
    }
}
