using System.Numerics.Tensors;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Smoothing;

/// <summary>
/// The Theta method (Assimakopoulos and Nikolopoulos 2000), in Hyndman and Billah's form: simple smoothing with a drift, on rows
/// whose season is taken out if a test finds one. Unlike theirs, the test reads the rows less their straight line, since a trend
/// can hide a season from it; the first level comes from smoothing backwards; and series that are mostly zero get no drift.
/// </summary>
internal sealed class Theta : SmoothingModel
{
    /// <summary>The normal quantile of a two-sided test at 90%.</summary>
    private const double Quantile = 1.645;

    private const double LeastAlpha = 0.01;

    private static readonly RealParameter Weight =
        new("theta", "Forecasts follow 1 - 1/theta of the rows' slope", 1, 1000) { Default = 2 };

    public override string Name => "theta";

    public override string Summary => "Simple smoothing of each series, with a part of its trend and its season";

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Period, Weight];

    /// <summary>The season's form, alpha, and the share of the slope that is followed.</summary>
    protected override double[] Naive => [0, 1, 0];

    protected override int EstimationPasses => 20;

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Weight, 2, 10).Over(Period, Periods(shape));

    public override Space SearchSpace(ProblemShape shape) => base.SearchSpace(shape).Between(Weight, 1, 20, logarithmic: true);

    protected override double[] Estimate(double[] rows, double[] observed, Configuration configuration)
    {
        var period = configuration[Period];
        var parts = new Decomposition(rows, period, IsSeasonal(rows, period) ? SeasonForm.Multiplicative : SeasonForm.None);
        var (shares, _) = Shares.Minimise(share => Smooth(parts, Alpha(share), observed).Squares, [0.3]);
        return [(int)parts.Form, Alpha(shares), IsMostlyZero(rows) ? 0 : 1 - 1 / configuration[Weight]];

        static double Alpha(double[] share) => double.Lerp(LeastAlpha, 1, share[0]);
    }

    protected override void Forecast(ReadOnlySpan<double> rows, ReadOnlySpan<double> parameters, int period, Span<double> into)
    {
        var (parts, alpha) = (new Decomposition(rows, period, (SeasonForm)parameters[0]), parameters[1]);
        var (level, drift) = (Smooth(parts, alpha, []).Level, parameters[2] * parts.Slope());

        // The smoothed level trails a straight line by this many rows.
        var lag = (1 - Math.Pow(1 - alpha, rows.Length)) / alpha;
        for (var step = 0; step < into.Length; step++)
        {
            into[step] = parts.Restore(level + drift * (step + lag), parts.Season[(rows.Length + step) % parts.Season.Length]);
        }
    }

    private static (double Level, double Squares) Smooth(Decomposition parts, double alpha, ReadOnlySpan<double> observed)
    {
        var (rows, level, squares) = (parts.Adjusted, new EtsProcess(alpha, 0, 0, 0).Backcast(parts, 0).Level, 0.0);
        for (var row = 0; row < rows.Length; row++)
        {
            var error = rows[row] - level;
            (level, squares) = (level + alpha * error, observed.IsEmpty ? 0 : squares + observed[row] * error * error);
        }

        return (level, squares);
    }

    /// <summary>Whether the autocorrelation at the period is more than those at shorter lags explain, by Bartlett's formula.</summary>
    private static bool IsSeasonal(double[] rows, int period)
    {
        if (period < 2 || rows.Length < 2 * period)
        {
            return false;
        }

        var (mean, slope) = (rows.Average(), new Decomposition(rows, 1, SeasonForm.None).Slope());
        double[] rest = [.. rows.Select((value, row) => value - mean - slope * (row - (rows.Length - 1) / 2.0))];
        var squares = TensorPrimitives.SumOfSquares<double>(rest);
        var shorter = Enumerable.Range(1, period - 1).Sum(lag => Math.Pow(Correlation(lag), 2));

        // Rows that merely wander are alike at all short lags, but less so the further apart they lie.
        return Correlation(period) > Math.Max(Quantile * Math.Sqrt((1 + 2 * shorter) / rows.Length), Correlation(period / 2));

        double Correlation(int lag) => TensorPrimitives.Dot<double>(rest.AsSpan(lag), rest.AsSpan(..^lag)) / squares;
    }
}
