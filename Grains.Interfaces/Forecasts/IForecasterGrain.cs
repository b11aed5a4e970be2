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
    /// <summary>As base64 they grow by a third, and Orleans answers a message over 100 MB by closing the connection.</summary>
    public const int MostMegabytes = 64;

    /// <summary>A packed table with the known covariates of the coming rows.</summary>
    public byte[]? Future { get; init; }

    /// <summary>A packed table to forecast from, in place of the stored rows.</summary>
    public byte[]? Window { get; init; }

    /// <exception cref="InputException">Its rows do not fit in a message.</exception>
    public void RequireSendable()
    {
        if ((long)(Window?.Length ?? 0) + (Future?.Length ?? 0) > MostMegabytes << 20)
        {
            throw new InputException($"The rows sent with a forecast may take {MostMegabytes} MB once read. Send fewer rows or groups.");
        }
    }
}

/// <summary>The forecast for some groups, since all of them might not fit in one message.</summary>
/// <param name="NextGroup">Null on the last page.</param>
internal sealed record ForecastPage(Forecast Forecast, int? NextGroup);
