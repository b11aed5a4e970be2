using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;

namespace Almanac.Grains.Insights;

/// <summary>Sums up a search's trials.</summary>
internal sealed class TrialInsights(IGrainFactory grains, ISearchStore searches, ITrialStore trials, Study study)
{
    private const int MostScored = 10_000, MostStopped = 1000, MostCurves = 20, MostReasons = 50;

    public async Task<TrialSummary> Summary(long number)
    {
        var search = await searches.Read(number) ?? throw SearchId.Unknown(number);
        var (tally, scope) = (await trials.Tally(number), new TrialScope(search, WholeContest: false));
        var (scored, stopped) = (Count(TrialState.Done, TrialState.Pruned), Count(TrialState.Failed, TrialState.Cancelled));

        // A trial that has ended never changes, so their counts tell whether there is news.
        var ended = await study.Remember(
            (search.Upload, number, scored, stopped),
            async () => Of(
                search, await trials.Ranked(scope, 0, Math.Min(scored, MostScored)), await trials.Ranked(scope, scored, MostStopped)),
            summary => 200L * (1000 + summary.Models.Sum(model => model.Numbers.Count)));
        var open = tally.Live.Where(trial => !trial.HasEnded && !trial.IsRefit).ToLookup(trial => trial.State == TrialState.Running);
        var running = await Task.WhenAll(open[true].Take(MostCurves).Select(async trial =>
            trial with { Progress = await grains.Trial(number, trial.Number).Progress() }));
        return ended with
        {
            Curves = [.. ended.Curves.Concat(Curves(running.Concat(open[false]))).DistinctBy(curve => curve.Number)],
            Reasons = [.. ended.Reasons, .. Reasons(open[false])],
        };

        int Count(params TrialState[] states) => states.Sum(tally.States.GetValueOrDefault);
    }

    private static TrialSummary Of(SearchRecord search, TrialRecord[] ranked, TrialRecord[] stopped)
    {
        var metric = search.Setup.Metric;
        var models = ranked.Where(trial => trial.Scores?.Validation.GetValueOrDefault(metric) is not null).GroupBy(trial => trial.Model)
            .Select(own => new ModelTrials(
                own.Key,
                [.. own.Select(trial => trial.Number)],
                [.. own.Select(trial => trial.Scores!.Validation[metric]!.Value)],
                own.SelectMany(trial => trial.Parameters.Keys).Distinct()
                    .Select(key => KeyValuePair.Create(key, Values(own, key))).Where(column => column.Value.Distinct().Skip(1).Any())
                    .ToDictionary()));
        return new(SearchId.Format(search.Number), metric, [.. models], [.. Curves(ranked)], [.. Reasons(stopped)]);
    }

    private static IReadOnlyList<ParameterValue?> Values(IEnumerable<TrialRecord> trials, string key) =>
        [.. trials.Select(trial => trial.Parameters.TryGetValue(key, out var value) ? value : default(ParameterValue?))];

    private static IEnumerable<LearningCurve> Curves(IEnumerable<TrialRecord> trials) =>
        trials.Where(trial => trial.Progress.Epochs > 0).Take(MostCurves).Select(trial => new LearningCurve(
            trial.Number,
            trial.Model,
            trial.Label,
            trial.State,
            [.. trial.Progress.Curve.Select(point => new CurvePoint(point.Epoch, point.TrainingLoss, point.Validation))]));

    private static IEnumerable<TrialReason> Reasons(IEnumerable<TrialRecord> trials) => trials.Where(trial => trial.Reason is not null)
        .GroupBy(trial => (trial.State, trial.Model, trial.Reason))
        .Select(same => new TrialReason(same.Key.State, same.Key.Model, same.Key.Reason!, same.Count(), same.First().Label))
        .OrderByDescending(reason => reason.Trials).Take(MostReasons);
}
