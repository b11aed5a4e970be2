using Almanac.Series.Evaluation;

namespace Almanac.Series.Tests;

internal static class Forecasts
{
    /// <summary>The test scores of a forecast given by origin, step (from 0) and target.</summary>
    public static Dictionary<string, double?> Score(Problem problem, Func<Origin, int, int, double> forecast) =>
        Scorer.Score(problem, problem.TestOrigins, (origins, values) =>
        {
            var (steps, targets) = (problem.Horizon.Steps, problem.Targets.Length);
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = forecast(origins[i / targets / steps], i / targets % steps, i % targets);
            }
        });
}
