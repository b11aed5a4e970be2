using System.Text.Json;
using Almanac.Series;

namespace Almanac.Grains.Forecasts;

/// <summary>A page of a forecast, with its JSON once that has been asked for.</summary>
internal sealed class Answer(ForecastPage page)
{
    /// <summary>About what a point takes as objects and as JSON together.</summary>
    private const int BytesAPoint = 400;

    private byte[]? json;

    public ForecastPage Page => page;

    public byte[] Json => json ??= JsonSerializer.SerializeToUtf8Bytes(page.Forecast, AlmanacJson.Options);

    public long Bytes => BytesAPoint * (10L + page.Forecast.Points.Count + page.Forecast.History.Count);
}
