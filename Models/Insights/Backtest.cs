using Almanac.Series.Evaluation;

namespace Almanac.Models.Insights;

/// <summary>One series' forecasts from the test origins, at most one for each row.</summary>
/// <param name="ByRow">The forecast of a row, and which step of its origin it was.</param>
/// <param name="IsCutShort">Time ran out before the oldest origins.</param>
internal sealed record Backtest(IReadOnlyDictionary<int, (double Value, int Step)> ByRow, int Origins, bool IsCutShort)
{
    private const int MostRows = 5000, FirstBatch = 4, LargestBatch = 128;

    /// <summary>Works back from the newest origin.</summary>
    /// <param name="step">Just this step of every origin. Without one, whole forecasts that do not overlap.</param>
    public static Backtest Run(Replay replay, int group, int target, int? step, Func<bool> timeIsUp)
    {
        var (horizon, targets) = (replay.Problem.Horizon, replay.Problem.Targets.Length);
        var (firstStep, lastStep) = (step ?? horizon.FirstStep, step ?? horizon.Length);
        var chosen = new List<Origin>();
        foreach (var origin in replay.Problem.TestOrigins.Where(origin => origin.Group == group).Reverse())
        {
            if (chosen is [] || (origin.Row + lastStep < chosen[^1].Row + firstStep && chosen[0].Row - origin.Row < MostRows))
            {
                chosen.Add(origin);
            }
        }

        var (byRow, done) = (new Dictionary<int, (double, int)>(), 0);
        var largest = Math.Clamp(Replay.ValuesAtOnce / replay.Width, 1, LargestBatch);
        while (done < chosen.Count && (done == 0 || !timeIsUp()))
        {
            var batch = chosen.Skip(done).Take(Math.Min(Math.Max(done, FirstBatch), largest)).Reverse().ToList();
            done += batch.Count;
            if (replay.Window(batch[0], batch[^1]) is not { } window)
            {
                continue;
            }

            batch.RemoveAll(origin => replay.RowIn(window, origin) < 0);
            var forecasts = replay.Forecast([window], [.. batch.Select(origin => (origin, 0))]);
            foreach (var (i, origin) in batch.Index())
            {
                for (var ahead = firstStep; ahead <= lastStep; ahead++)
                {
                    byRow[origin.Row + ahead] = (forecasts[i * replay.Width + (ahead - horizon.FirstStep) * targets + target], ahead);
                }
            }
        }

        return new Backtest(byRow, done, done < chosen.Count);
    }
}
