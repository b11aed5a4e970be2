namespace Almanac.Cli.Output;

internal static class LeaderboardView
{
    private const int BestShown = 5, FailuresShown = 5;

    /// <param name="everyRow">Otherwise the best few are shown, and the best of each model.</param>
    public static void Write(Screen screen, Leaderboard board, bool everyRow = false)
    {
        var metric = board.Setup.Metric;
        var done = board.Rows.Index().Where(row => row.Item.State == TrialState.Done).ToList();
        var shown = everyRow ? done : [.. done.Take(BestShown).Union(done.DistinctBy(row => row.Item.Model))];
        screen.Heading($"Leaderboard of {board.Dataset}: {metric} at horizon {board.Setup.Horizon}, ranked on validation");
        screen.Table([">#", "Model", "Parameters", ">Validation", ">Test", ">Test gain", ">Epochs", ">Seconds"], shown.Select(row => new[]
        {
            $"{row.Index + 1}",
            row.Item.Model,
            row.Item.Label,
            Words.Number(row.Item.Validation.GetValueOrDefault(metric)),
            Words.Number(row.Item.Test.GetValueOrDefault(metric)),
            Words.Percent(row.Item.Gain?.Test),
            row.Item.Epochs > 0 ? $"{row.Item.Epochs}" : "",
            $"{row.Item.Seconds:0.0}",
        }));
        if (board.Baseline is { } baseline)
        {
            screen.Line($"Gain is over {Words.Trial(baseline)}, the best naive baseline. Test scores chose nothing.");
        }

        if (shown.Count < done.Count)
        {
            screen.Line(
                $"{shown.Count} of {done.Count:N0} trials shown; 'almanac leaderboard {board.Dataset} --top {done.Count}' has all.");
        }

        var failed = board.Rows.Where(row => row.State == TrialState.Failed).ToList();
        foreach (var trial in failed.Take(FailuresShown))
        {
            screen.Line($"Failed: {Words.Trial(trial)}. {trial.Reason}");
        }

        if (failed.Count > FailuresShown)
        {
            screen.Line($"{failed.Count - FailuresShown:N0} more failed; --json gives their reasons.");
        }
    }
}
