namespace Almanac.Grains.Forecasts;

/// <summary>Answers queries with a warm champion. A stateless worker; the key is the dataset's name.</summary>
[Alias("forecaster")]
internal interface IForecasterGrain : IGrainWithStringKey
{
    /// <param name="future">A packed table with the known covariates of the coming rows.</param>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<Forecast> Predict(ForecastQuery query, [Immutable] byte[]? future);
}
