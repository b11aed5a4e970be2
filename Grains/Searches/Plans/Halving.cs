using Almanac.Grains.Trials;
using Almanac.Models.Training;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Applies ASHA to a search's networks, each model by itself. Its whole state is their learning curves.</summary>
internal sealed class Halving(Ledger ledger)
{
    private (long Version, bool Closing) asked = (-1, false);
    private List<TrialRecord> promoted = [];

    /// <summary>The epoch after which a trial that starts or resumes now pauses; null if it runs to its end.</summary>
    public int? PauseAfter(TrialRecord trial) => ledger.Search.Plan.Pruner == PrunerChoice.Asha && Competes(trial)
        ? Rungs(ScheduleOf(trial)).Cast<int?>().FirstOrDefault(epochs => epochs > trial.Progress.Epochs)
        : null;

    /// <summary>Paused trials that have earned more epochs: at most one of each model.</summary>
    /// <param name="closing">No new trial will come, and none is running.</param>
    public List<TrialRecord> Promoted(bool closing)
    {
        if (asked != (ledger.Version, closing))
        {
            var paused = ledger.Paused.ToDictionary(trial => trial.Number);
            var brackets = ledger.History.Where(Competes).GroupBy(trial => (trial.Model, Schedule: ScheduleOf(trial)));
            asked = (ledger.Version, closing);
            promoted = [.. brackets
                .Select(bracket => bracket.Key.Schedule.Promote([.. bracket.SelectMany(Scores)], paused.Keys.ToHashSet(), closing))
                .OfType<int>()
                .Select(number => paused[number])];
        }

        return promoted;
    }

    private static bool Competes(TrialRecord trial) => !trial.IsRefit && Queues.IsNetwork(trial.Model);

    private static Asha ScheduleOf(TrialRecord trial) => new((int)(double)trial.Parameters[TrainingParameters.Epochs.Name].Value);

    private static IEnumerable<int> Rungs(Asha schedule) =>
        Enumerable.Range(0, int.MaxValue).Select(schedule.EpochsAt).TakeWhile(epochs => epochs is not null).OfType<int>();

    private IEnumerable<RungScore> Scores(TrialRecord trial)
    {
        // A trial that stopped by itself would have had the same score at every later rung.
        var reached = Rungs(ScheduleOf(trial)).TakeWhile(epochs => epochs <= trial.Progress.Epochs || trial.State == TrialState.Done)
            .Select(epochs => trial.Progress.Best(ledger.Search.Setup.Metric, epochs)?.Loss ?? double.PositiveInfinity);
        return (trial.State == TrialState.Failed ? reached.Append(double.PositiveInfinity) : reached)
            .Select((loss, rung) => new RungScore(trial.Number, rung, loss));
    }
}
