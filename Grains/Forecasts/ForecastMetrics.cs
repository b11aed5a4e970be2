using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Almanac.Grains.Forecasts;

internal sealed class ForecastMetrics(IMeterFactory meters)
{
    private readonly Histogram<double> duration = meters.Create(nameof(Almanac)).CreateHistogram(
        "almanac.forecast.duration",
        "s",
        "Time to answer a forecast query.",
        tags: null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30] });

    public Timing Time() => new(duration, Stopwatch.GetTimestamp());

    internal readonly struct Timing(Histogram<double> duration, long start) : IDisposable
    {
        public void Dispose() => duration.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
    }
}
