namespace Almanac.Series.Evaluation;

/// <summary>Running moments of truths and forecasts, taken about the first pair so that a large level costs no digits.</summary>
internal struct Moments
{
    private double truthShift, forecastShift, truths, forecasts, truthSquares, forecastSquares, products;

    public long Count { get; private set; }

    public readonly double TruthMean => Count == 0 ? 0 : truthShift + truths / Count;

    public readonly double TruthDeviation => Count == 0 ? 0 : Math.Sqrt(TruthSpread / Count);

    /// <summary>Pearson's correlation: null when the truth never varies, 0 when only the forecast does not.</summary>
    public readonly double? Correlation => Count == 0 || TruthSpread == 0 ? null
        : ForecastSpread == 0 ? 0
        : (products - truths * forecasts / Count) / Math.Sqrt(TruthSpread) / Math.Sqrt(ForecastSpread);

    private readonly double TruthSpread => Math.Max(0, truthSquares - truths * truths / Count);

    private readonly double ForecastSpread => Math.Max(0, forecastSquares - forecasts * forecasts / Count);

    public void Add(double truth, double forecast)
    {
        if (Count++ == 0)
        {
            (truthShift, forecastShift) = (truth, forecast);
        }

        var (y, f) = (truth - truthShift, forecast - forecastShift);
        truths += y;
        forecasts += f;
        truthSquares += y * y;
        forecastSquares += f * f;
        products += y * f;
    }
}
