namespace Almanac.Silo.Http;

internal static class InsightRoutes
{
    public static void Map(Api api)
    {
        api.Map("GET /datasets/{dataset}/groups", "listGroups", "List a dataset's groups.", (ApiCall call, GroupQuery query) =>
            call.Client.ListGroupsAsync(call.Dataset, query, call.Aborted));

        api.Map("GET /datasets/{dataset}/history", "getHistory", "Give one series' rows, thinned for a chart.",
            (ApiCall call, SeriesQuery query) => call.Client.GetHistoryAsync(call.Dataset, query, call.Aborted));

        api.Map("GET /datasets/{dataset}/seasons", "getSeasons", "Give one series' periods, autocorrelation and spectrum.",
            (ApiCall call, SeriesQuery query) => call.Client.GetSeasonsAsync(call.Dataset, query, call.Aborted));

        api.Map("GET /datasets/{dataset}/test-forecasts", "getTestForecasts", "Give the champion's test forecasts beside the truth.",
            (ApiCall call, TestForecastQuery query) => call.Client.GetTestForecastsAsync(call.Dataset, query, call.Aborted));

        api.Map("GET /searches/{search}/summary", "getTrialSummary", "Give a search's scores by parameter, curves and failures.", call =>
            call.Client.GetTrialSummaryAsync(call.Search, call.Aborted));
    }
}
