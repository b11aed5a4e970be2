using Almanac.Client.Http;

namespace Almanac.Silo.Http;

internal static class ChampionRoutes
{
    public static void Map(Api api)
    {
        api.Map("GET /datasets/{dataset}/champions", "listChampions", "List the champions, one a horizon.", async call =>
            new Page<ChampionInfo>(await call.Client.ListChampionsAsync(call.Dataset, call.Aborted)));

        api.Map("POST /datasets/{dataset}/champions", "importModel", "Make an exported model the champion.", async call =>
        {
            await using var file = (await call.Body()).Data.Open();
            return await call.Client.ImportModel(call.Dataset, file, call.RequestId, call.Aborted);
        }).TakesFiles(Wire.Data).AppliesOnce();

        api.Map("GET /datasets/{dataset}/champion", "getChampion", "Describe the champion that answers for a horizon.",
            (ApiCall call, HorizonQuery query) => call.Client.ChampionFor(call.Dataset, query.Horizon, call.Aborted));

        api.Map("POST /datasets/{dataset}/champion/pin", "pin", "Keep a champion, or a search's winner, whatever later searches find.",
            (ApiCall call, ModelChoice model) => call.Client.PinAsync(call.Dataset, model, call.Aborted));

        api.Map("POST /datasets/{dataset}/champion/unpin", "unpin", "Let later searches challenge a champion again.",
            (ApiCall call, ModelChoice model) => call.Client.UnpinAsync(call.Dataset, model, call.Aborted));

        api.Map("POST /datasets/{dataset}/champion/rollback", "rollBack", "Return to the champion before; once, if its search is named.",
            (ApiCall call, ModelChoice model) => call.Client.RollBackAsync(call.Dataset, model, call.Aborted));

        api.MapRaw("GET /datasets/{dataset}/champion/file", "exportModel", "Download a model.", (ApiCall call, ModelChoice model) =>
        {
            (call.Http.Response.ContentType, call.Http.Response.Headers.ContentDisposition) = (ApiRoute.Bytes, "attachment");
            return call.Client.ExportModelAsync(call.Dataset, call.Http.Response.Body, model, call.Aborted);
        }).GivesFile();

        api.Map("GET /datasets/{dataset}/live", "getLiveScores", "Tell how the served forecasts have fared.", call =>
            call.Client.GetLiveScoresAsync(call.Dataset, call.Aborted));

        api.MapEmpty("PUT /datasets/{dataset}/retraining", "setRetraining", "Have a dataset searched again by itself.",
            async (ApiCall call, NoQuery _) =>
                await call.Client.SetRetrainingAsync(call.Dataset, await call.Json<Retraining>(), call.Aborted)).Takes<Retraining>();

        api.MapEmpty("DELETE /datasets/{dataset}/retraining", "stopRetraining", "Stop searching a dataset again.",
            (ApiCall call, NoQuery _) => call.Client.SetRetrainingAsync(call.Dataset, null, call.Aborted));
    }
}
