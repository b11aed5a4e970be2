using Almanac.Grains;

namespace Almanac.Client;

// What charts and explanations show.
internal sealed partial class OrleansAlmanacClient
{
    public Task<GroupList> ListGroupsAsync(string dataset, GroupQuery? query, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Insights.Groups(dataset, query ?? new()), cancellationToken);

    public Task<SeriesHistory> GetHistoryAsync(string dataset, SeriesQuery? query, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Insights.History(dataset, query ?? new()), cancellationToken);

    public Task<SeriesSeasons> GetSeasonsAsync(string dataset, SeriesQuery? query, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Insights.Seasons(dataset, query ?? new()), cancellationToken);

    public Task<TrialSummary> GetTrialSummaryAsync(string search, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Insights.Trials(search), cancellationToken);

    public Task<TestForecasts> GetTestForecastsAsync(string dataset, TestForecastQuery? query, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Insights.TestForecasts(dataset, query ?? new()), cancellationToken);

    public Task<Explanation> ExplainAsync(string dataset, ExplanationQuery? query, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Insights.Explain(dataset, query ?? new()), cancellationToken);
}
