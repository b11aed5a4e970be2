using System.Text.Json;
using Almanac.Series;

namespace Almanac.Grains.Forecasts;

/// <summary>A page of a forecast, with its JSON once that has been asked for.</summary>
internal sealed class Answer(ForecastPage page)
{
    /// <summary>About what each takes as objects and as JSON together.</summary>
    private const int BytesAPoint = 250, BytesAnInterval = 75, BytesBesides = 4000;

    private byte[]? json;

    public ForecastPage Page => page;

    public byte[] Json => json ??= JsonSerializer.SerializeToUtf8Bytes(page.Forecast, AlmanacJson.Options);

    public long Bytes => BytesBesides
        + page.Forecast.Points.Concat(page.Forecast.History).Sum(point => BytesAPoint + (long)BytesAnInterval * point.Intervals.Count);
}
