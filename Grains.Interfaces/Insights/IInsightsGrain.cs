namespace Almanac.Grains.Insights;

/// <summary>Works out what charts show. A stateless worker.</summary>
[Alias("insights")]
internal interface IInsightsGrain : IGrainWithIntegerKey
{
    Task<GroupList> Groups(string dataset, GroupQuery query);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<SeriesHistory> History(string dataset, SeriesQuery query);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<SeriesSeasons> Seasons(string dataset, SeriesQuery query);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<TrialSummary> Trials(string search);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<TestForecasts> TestForecasts(string dataset, TestForecastQuery query);

    [ResponseTimeout(Timeouts.BulkData)]
    Task<Explanation> Explain(string dataset, ExplanationQuery query);
}
