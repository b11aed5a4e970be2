using Almanac.Series.Evaluation;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Almanac.Series.Intervals;

/// <summary>
/// Split conformal prediction on normalised absolute errors. Forecasts from neighbouring origins overlap, so evidence is counted in
/// whole horizons; a series that has few borrows from the others, and all of them from a smooth curve.
/// </summary>
internal static class Conformal
{
    /// <summary>How many horizons of a series' own evidence weigh as much as what it borrows.</summary>
    private const double BorrowedSize = 1.5, BorrowedProfile = 8, BorrowedShape = 12;

    /// <summary>Intervals that rest on one horizon in all are widened by this share, on two by half of it, and so on.</summary>
    private const double Doubt = 0.4;

    private const int MostSorted = 4096;

    public static Calibration Calibrate(Residuals residuals)
    {
        var (problem, horizon, targets) = (residuals.Problem, residuals.Problem.Horizon, residuals.Problem.Targets.Length);
        var all = Enumerable.Range(0, problem.Splits.Count * targets)
            .Select(i => new SeriesErrors(residuals[i], horizon, problem.Yardsticks[i / targets, i % targets].NaiveError))
            .ToList();
        var telling = all.FindAll(series => series.Size > 0);
        var evidence = telling.Sum(series => series.Horizons);
        var (size, profile) = (telling.Select(series => series.Size).DefaultIfEmpty(1).Median(), CommonProfile(telling, evidence, horizon));

        var profiles = all.ConvertAll(series => Blend(series.Profile, profile, Evidence(series) / BorrowedProfile));
        var every = 1 + (int)(telling.Sum(series => (long)series.Values) / (8 * MostSorted));
        var pooled = all.SelectMany((series, i) => series.Size > 0 ? Scores(i, (series.Values - 1) / every + 1) : []);
        var shape = Blend(Quantiles([.. pooled]), PriorShape(), evidence * Math.Sqrt(horizon.Steps) / BorrowedShape);
        var (cushions, widening) = (all.ConvertAll(series => series.Cushion), 1 + Doubt / Math.Max(1, evidence));
        return new Calibration(
            residuals.Volatility,
            [.. cushions, cushions.Where(double.IsFinite).DefaultIfEmpty(0).Median()],
            [
                .. all.SelectMany((series, i) => Scaled(profiles[i], widening * Size(series, series.Size))),
                .. Scaled(profile, widening * size),
            ],
            [
                .. all.SelectMany((series, i) => Blend(Quantiles(Scores(i, MostSorted)), shape, Evidence(series) / BorrowedShape)),
                .. shape,
            ]);

        double Size(SeriesErrors series, double own) => Blend(own, size, Evidence(series) / BorrowedSize);

        double[] Scores(int i, int most) => all[i].Scores(profiles[i], half => Size(all[i], half), most);
    }

    /// <summary>A series' first horizon is all one piece of luck, and cannot set it apart from the others.</summary>
    private static double Evidence(SeriesErrors series) => Math.Max(0, series.Horizons - 1);

    /// <summary>How errors grow with the step over all series, drawn towards a power of the step where evidence is short.</summary>
    private static double[] CommonProfile(List<SeriesErrors> telling, double evidence, Horizon horizon)
    {
        var steps = Enumerable.Range(0, horizon.Steps).ToArray();
        var seen = Array.ConvertAll(steps, step => telling.Select(series => series.Profile[step]).Where(double.IsFinite).Mean());
        var fitted = Array.FindAll(steps, step => seen[step] > 0);
        var power = fitted.Length < 2
            ? 0
            : Fit.Line([.. fitted.Select(s => Math.Log(s + 1))], [.. fitted.Select(s => Math.Log(seen[s]))]).B;
        var curve = Array.ConvertAll(steps, step => Math.Pow(step + 1, Math.Clamp(power, 0, 1)));
        return Blend(seen, Scaled(curve, 1 / curve.Average()), evidence / BorrowedProfile);
    }

    /// <summary>The conformal quantile at each mark: of n scores, the ⌈(n + 1) × level⌉-th smallest. NaN without scores.</summary>
    private static double[] Quantiles(double[] scores)
    {
        Array.Sort(scores);
        return Array.ConvertAll(Calibration.Marks, mark => scores.Length == 0 ? double.NaN
            : mark == 0 ? 0
            : scores[Math.Min((int)Math.Ceiling((scores.Length + 1) * mark / 100), scores.Length) - 1]);
    }

    /// <summary>The quantiles of errors with Laplace's tails and a mean size of 1.</summary>
    private static double[] PriorShape() => Array.ConvertAll(Calibration.Marks, mark => -Math.Log(1 - mark / 100));

    /// <param name="odds">The weight of the own value, where the other's is 1.</param>
    private static double Blend(double own, double other, double odds) => double.IsNaN(own) ? other : (own * odds + other) / (odds + 1);

    private static double[] Blend(double[] own, double[] other, double odds) => [.. own.Zip(other, (a, b) => Blend(a, b, odds))];

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => value * factor);
}
