using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;

namespace Almanac.Cli.Output;

/// <summary>Says in words when the test part did not bear out the winner, which a table of scores lets a reader miss.</summary>
internal static class Cautions
{
    private const double Behind = 0.05, ShortOfLevel = 0.2;

    public static IEnumerable<string> About(Leaderboard board)
    {
        if (board.Best is not { } best)
        {
            yield break;
        }

        var metric = board.Setup.Metric;
        var rival = board.Rows.Where(row => row.Model is "naive" or "seasonal-naive").Append(board.Baseline).OfType<TrialInfo>()
            .MinBy(row => Metrics.Loss(metric, row.Test) ?? double.PositiveInfinity);
        if (rival is not null && (Metrics.Loss(metric, best.Test), Metrics.Loss(metric, rival.Test)) is ({ } loss, { } other)
            && Metrics.Excess(loss, other) > Behind)
        {
            yield return $"Take care: on the test part, {Words.Trial(rival)} did better than the winner " +
                $"({metric} {Words.Number(rival.Test[metric])} against {Words.Number(best.Test[metric])}).";
        }

        foreach (var level in board.Setup.Levels.Where(level => Coverage(level) < level / 100 - ShortOfLevel).Take(1))
        {
            yield return $"Take care: the winner's {level}% intervals held only {100 * Coverage(level):0}% of the test values. " +
                "Those of its forecasts allow for the test errors too.";
        }

        double? Coverage(double level) => best.Test.GetValueOrDefault(Levels.CoverageKey(level));
    }
}
