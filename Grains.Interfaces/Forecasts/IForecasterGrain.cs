namespace Almanac.Grains.Forecasts;

/// <summary>Answers queries with a warm champion. A stateless worker; the key is the dataset's name.</summary>
[Alias("forecaster")]
internal interface IForecasterGrain : IGrainWithStringKey
{
    /// <param name="future">A packed table with the known covariates of the coming rows.</param>
    /// <param name="firstGroup">How many of the query's groups earlier pages have covered.</param>
    [ResponseTimeout("00:01:00")]
    Task<ForecastPage> Predict(ForecastQuery query, [Immutable] byte[]? future, int firstGroup);

    /// <summary>For the first of the query's groups.</summary>
    [ResponseTimeout("00:01:00")]
    Task<Explanation> Explain(ForecastQuery query);
}

/// <summary>The forecast for some groups, since all of them might not fit in one message.</summary>
/// <param name="NextGroup">Null on the last page.</param>
internal sealed record ForecastPage(Forecast Forecast, int? NextGroup);
