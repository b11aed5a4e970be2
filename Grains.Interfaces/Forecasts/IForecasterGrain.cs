namespace Almanac.Grains.Forecasts;

/// <summary>Answers queries with a warm champion. A stateless worker; the key is the dataset's name.</summary>
[Alias("forecaster")]
internal interface IForecasterGrain : IGrainWithStringKey
{
    [ResponseTimeout("00:01:00")]
    Task<ForecastPage> Predict(ForecastRequest request);
}

/// <param name="FirstGroup">How many of the query's groups earlier pages have covered.</param>
internal sealed record ForecastRequest(ForecastQuery Query, int FirstGroup = 0)
{
    /// <summary>A packed table with the known covariates of the coming rows.</summary>
    public byte[]? Future { get; init; }

    /// <summary>A packed table to forecast from, in place of the stored rows.</summary>
    public byte[]? Window { get; init; }
}

/// <summary>The forecast for some groups, since all of them might not fit in one message.</summary>
/// <param name="NextGroup">Null on the last page.</param>
internal sealed record ForecastPage(Forecast Forecast, int? NextGroup);
