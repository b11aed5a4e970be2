using Almanac.Series.Intervals;

namespace Almanac.Cli.Output;

internal static class LeaderboardView
{
    private const int BestShown = 5, FailuresShown = 5, ModelsByStep = 6;
    private const double Significant = 0.05;

    /// <param name="everyRow">Otherwise the best few are shown, and the best of each model.</param>
    public static void Write(Screen screen, Leaderboard board, bool everyRow = false)
    {
        var metric = board.Setup.Metric;
        var done = board.Rows.Index().Where(row => row.Item.State == TrialState.Done).ToList();
        var shown = everyRow ? done : [.. done.Take(BestShown).Union(done.DistinctBy(row => row.Item.Model))];
        screen.Heading($"Leaderboard of {board.Dataset}: {metric} at horizon {board.Setup.Horizon}, ranked on validation");
        var coverages = board.Setup.Levels.Select(Levels.CoverageKey).Where(key => shown.Exists(row => row.Item.Test.ContainsKey(key)))
            .ToList();
        string[] covered = coverages is [] ? [] : [$">Inside {string.Join("/", board.Setup.Levels)}"];
        string[] headers = [">#", "Model", "Parameters", ">Validation", ">Test", ">Test gain", .. covered, ">Epochs", ">Seconds"];
        screen.Table(headers, shown.Select(IEnumerable<string> (row) =>
        [
            $"{row.Index + 1}",
            row.Item.Model,
            everyRow ? row.Item.Label : Words.Label(row.Item),
            Score(row.Item.Validation, row.Item.Deviation?.Validation, metric),
            Score(row.Item.Test, row.Item.Deviation?.Test, metric),
            Words.Percent(row.Item.Gain?.Test),
            .. covered.Select(_ => string.Join("/", coverages.Select(key => $"{100 * row.Item.Test.GetValueOrDefault(key):0}"))),
            row.Item.Epochs > 0 ? $"{row.Item.Epochs}" : "",
            $"{row.Item.Seconds:0.0}",
        ]));
        foreach (var note in board.Notes)
        {
            screen.Line(note);
        }

        if (board.Baseline is { } baseline)
        {
            screen.Line($"Gain is over {Words.Trial(baseline)}, the best naive baseline. Test scores chose nothing.");
        }

        if (board.Comparison is { } test)
        {
            var verdict = test.PValue >= Significant ? "cannot be told from" : test.LeaderIsBetter ? "is better than" : "is worse than";
            screen.Line(
                $"On the test part, #1 {verdict} #2 (paired test, p {(test.PValue < 0.001 ? "< 0.001" : $"= {test.PValue:0.###}")}).");
        }

        foreach (var caution in Cautions.About(board))
        {
            screen.Line(caution);
        }

        if (shown.Count < done.Count)
        {
            screen.Line(
                $"{shown.Count} of {done.Count:N0} trials shown; 'almanac leaderboard {board.Dataset} --top {done.Count}' has all.");
        }

        if (board.Rows.Count(row => row.State == TrialState.Pruned) is > 0 and var pruned)
        {
            screen.Line($"The pruner stopped {Words.Count(pruned, "trial")} early.");
        }

        var failed = board.Rows.Where(row => row.Reason is not null).ToList();
        foreach (var trial in failed.Take(FailuresShown))
        {
            screen.Line($"{(trial.State == TrialState.Failed ? "Failed" : "Stopped")}: {Words.Trial(trial)}. {trial.Reason}");
        }

        if (failed.Count > FailuresShown)
        {
            screen.Line($"{failed.Count - FailuresShown:N0} more gave no result; --json gives their reasons.");
        }
    }

    /// <summary>The best trial of each of the best few models.</summary>
    public static void WriteSteps(Screen screen, Leaderboard board)
    {
        var shown = board.Rows.Where(row => row.Steps is not null).DistinctBy(row => row.Model).Take(ModelsByStep).ToList();
        screen.Line();
        screen.Heading("Test RMSE by step");
        screen.Table(
            [">Step", .. shown.Select(row => $">{row.Model}")],
            (shown.FirstOrDefault()?.Steps ?? []).Select(IEnumerable<string> (step, index) =>
                [$"{step.Step}", .. shown.Select(row => Words.Number(row.Steps![index].Rmse))]));
    }

    private static string Score(
        IReadOnlyDictionary<string, double?> scores, IReadOnlyDictionary<string, double?>? deviations, string metric) =>
        Words.Number(scores.GetValueOrDefault(metric))
        + (deviations?.GetValueOrDefault(metric) is > 0 and var deviation ? $" ± {Words.Number(deviation, 2)}" : "");
}
