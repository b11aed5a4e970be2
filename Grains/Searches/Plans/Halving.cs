using Almanac.Grains.Trials;
using Almanac.Models.Training;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Applies ASHA to a search's networks, each model by itself. Its whole state is their learning curves.</summary>
internal sealed class Halving(Ledger ledger)
{
    private (long Version, bool Exhausted) asked = (-1, false);
    private List<TrialRecord> promoted = [];

    /// <summary>The epoch after which a trial that starts or resumes now pauses; null if it runs to its end.</summary>
    public int? PauseAfter(TrialRecord trial) => ledger.Search.Plan.Pruner == PrunerChoice.Asha && Competes(trial)
        ? ScheduleOf(ledger.History.First(first => first.Model == trial.Model)).Rungs
            .Cast<int?>().FirstOrDefault(epochs => epochs > trial.Progress.Epochs)
        : null;

    /// <summary>Paused trials that have earned more epochs: at most one of each model.</summary>
    /// <param name="exhausted">No new trial will come.</param>
    public List<TrialRecord> Promoted(bool exhausted)
    {
        if (asked != (ledger.Version, exhausted))
        {
            var paused = ledger.Paused.ToDictionary(trial => trial.Number);
            asked = (ledger.Version, exhausted);
            promoted = [.. from rivals in ledger.History.Where(Competes).GroupBy(trial => trial.Model)
                           let schedule = ScheduleOf(rivals.First())
                           let closing = exhausted && ledger.Active.All(trial => trial.Model != rivals.Key)
                           let number = schedule.Promote([.. rivals.SelectMany(t => Scores(t, schedule))], paused.Keys.ToHashSet(), closing)
                           where number is not null
                           select paused[number.Value]];
        }

        return promoted;
    }

    private static bool Competes(TrialRecord trial) => !trial.IsRefit && Queues.IsNetwork(trial.Model);

    /// <summary>A model's first trial sets the rungs for all, or those with other limits of epochs could not be compared.</summary>
    private static Asha ScheduleOf(TrialRecord first) => new((int)(double)first.Parameters[TrainingParameters.Epochs.Name].Value);

    private IEnumerable<RungScore> Scores(TrialRecord trial, Asha schedule)
    {
        // A trial that stopped by itself would have had the same score at every later rung.
        var reached = schedule.Rungs.TakeWhile(epochs => epochs <= trial.Progress.Epochs || trial.State == TrialState.Done)
            .Select(epochs => trial.Progress.Best(ledger.Search.Setup.Metric, epochs)?.Loss ?? double.PositiveInfinity);
        return (trial.State == TrialState.Failed ? reached.Append(double.PositiveInfinity) : reached)
            .Select((loss, rung) => new RungScore(trial.Number, rung, loss));
    }
}
