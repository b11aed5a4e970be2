namespace Almanac.Series.Evaluation;

/// <summary>Something that is counted up from forecasts while they are scored.</summary>
internal interface IForecastTally
{
    /// <param name="forecasts">Laid out [origin, step, target].</param>
    void Add(ReadOnlySpan<Origin> origins, ReadOnlySpan<double> forecasts);
}
