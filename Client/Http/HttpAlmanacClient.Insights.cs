namespace Almanac.Client.Http;

// What charts show.
internal sealed partial class HttpAlmanacClient
{
    public Task<GroupList> ListGroupsAsync(string dataset, GroupQuery? query, CancellationToken cancellationToken) =>
        link.Json<GroupList>(Request.Get($"{Dataset(dataset)}/groups").Asking(query), cancellationToken);

    public Task<SeriesHistory> GetHistoryAsync(string dataset, SeriesQuery? query, CancellationToken cancellationToken) =>
        link.Json<SeriesHistory>(Request.Get($"{Dataset(dataset)}/history").Asking(query), cancellationToken);

    public Task<SeriesSeasons> GetSeasonsAsync(string dataset, SeriesQuery? query, CancellationToken cancellationToken) =>
        link.Json<SeriesSeasons>(Request.Get($"{Dataset(dataset)}/seasons").Asking(query), cancellationToken);

    public Task<TrialSummary> GetTrialSummaryAsync(string search, CancellationToken cancellationToken) =>
        link.Json<TrialSummary>(Request.Get($"{Search(search)}/summary"), cancellationToken);

    public Task<TestForecasts> GetTestForecastsAsync(string dataset, TestForecastQuery? query, CancellationToken cancellationToken) =>
        link.Json<TestForecasts>(Request.Get($"{Dataset(dataset)}/test-forecasts").Asking(query), cancellationToken);
}
