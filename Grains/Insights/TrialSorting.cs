using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Insights;

/// <summary>A page of a leaderboard in another order than the store's. It reads every row, and keeps those up to the page.</summary>
internal static class TrialSorting
{
    private const int RowsAtOnce = 5000;

    public static async Task<TrialRecord[]> Sorted(this ITrialStore trials, TrialScope scope, LeaderboardQuery query, int limit)
    {
        var kept = new List<TrialRecord>();
        for (var read = 0; await trials.Ranked(scope, read, RowsAtOnce) is { Length: > 0 } more; read += more.Length)
        {
            // Rows with nothing to sort by come last either way, and ties stay in the order of rank.
            var rows = kept.Concat(more).DistinctBy(trial => (trial.Search, trial.Number)).OrderBy(trial => Key(trial) is null);
            var sorted = query.Descending ? rows.ThenByDescending(Key) : rows.ThenBy(Key);
            kept = [.. sorted.Take((int)Math.Min((long)query.Offset + limit, int.MaxValue))];
        }

        return [.. kept.Skip(query.Offset)];

        IComparable? Key(TrialRecord trial) => query.Order switch
        {
            LeaderboardOrder.Test => trial.Scores is { } scores ? Metrics.Loss(scope.Search.Setup.Metric, scores.Test) : null,
            LeaderboardOrder.Model => trial.Model,
            LeaderboardOrder.Epochs => trial.Scores?.Epochs ?? trial.Progress.Epochs,
            LeaderboardOrder.Seconds => trial.Progress.Seconds,
            LeaderboardOrder.Number => (trial.Search, trial.Number),
            _ => trial.Scores?.Loss,
        };
    }
}
