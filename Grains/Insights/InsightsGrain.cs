using Almanac.Grains.Searches;
using Orleans.Concurrency;

namespace Almanac.Grains.Insights;

/// <summary>The door to its silo's insights. Reentrant, so that no queue forms ahead of the limited ones.</summary>
[Reentrant]
[StatelessWorker]
[GrainType("insights")]
internal sealed class InsightsGrain(SeriesInsights series, TrialInsights trials, ModelInsights models, Explaining explaining)
    : Grain, IInsightsGrain
{
    public Task<GroupList> Groups(string dataset, GroupQuery query) => Task.Run(() => series.Groups(dataset, query));

    public Task<SeriesHistory> History(string dataset, SeriesQuery query) => Task.Run(() => series.History(dataset, query));

    public Task<SeriesSeasons> Seasons(string dataset, SeriesQuery query) => Task.Run(() => series.Seasons(dataset, query));

    public Task<TrialSummary> Trials(string search) => Task.Run(() => trials.Summary(SearchId.Parse(search)));

    public Task<TestForecasts> TestForecasts(string dataset, TestForecastQuery query) =>
        Task.Run(() => models.TestForecasts(dataset, query));

    public Task<Explanation> Explain(string dataset, ExplanationQuery query) => Task.Run(() => explaining.Explain(dataset, query));
}
