using Almanac.Series.Evaluation;

namespace Almanac.Models.Training;

internal static class Ranking
{
    /// <summary>By the problem's metric. MAE decides where that ties or is undefined.</summary>
    public static bool IsBetter(Problem problem, IReadOnlyDictionary<string, double?> scores, IReadOnlyDictionary<string, double?> than)
    {
        return Rank(scores).CompareTo(Rank(than)) < 0;

        (double, double) Rank(IReadOnlyDictionary<string, double?> some) =>
            (Metrics.Loss(problem.Metric, some) ?? double.PositiveInfinity, Metrics.Loss(Metrics.Mae, some) ?? double.PositiveInfinity);
    }
}
