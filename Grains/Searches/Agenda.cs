using Almanac.Grains.Scheduling;
using Almanac.Grains.Trials;
using Almanac.Models.Baselines;
using Almanac.Models.Ensembles;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>
/// What a search should do next, given its ledger and the seconds it has spent: trials, then the ensemble, then the winner's refit.
/// </summary>
internal sealed class Agenda
{
    private readonly Timetable timetable;
    private readonly Proposer proposer;
    private readonly Halving halving;

    public Agenda(Ledger ledger, TimeSpan overrun)
    {
        timetable = new(ledger.Search.Setup.BudgetSeconds ?? double.PositiveInfinity, ledger.Search.Plan, overrun.TotalSeconds);
        (Ledger, proposer, halving) = (ledger, Proposer.For(ledger, timetable), new Halving(ledger));
    }

    public Ledger Ledger { get; }

    public TrialCounts Counts => Ledger.Counts(
        Search.Plan.Sampler != SamplerChoice.Grid && (IsFinishing || IsStopped) ? 0 : proposer.Left);

    private SearchRecord Search => Ledger.Search;

    private bool IsStopped => Search is { Cancelling: true } or { State: not SearchState.Running } or { Outcome: not null };

    private bool IsFinishing => Ledger.HasEnsemble || Ledger.Refits.Count > 0;

    private bool HasResult => Ledger.Pool.Best is not null;

    public int Startable(bool network, double seconds) => Due(network, seconds).Count + Fresh(network, seconds);

    /// <summary>Null when a sampler finds nothing after all.</summary>
    public TrialRecord? Next(SlotAddress slot, bool network, double seconds)
    {
        // A trial that crashed on this silo is left to the others while there is something else to do.
        var due = Due(network, seconds);
        return due.Find(trial => trial.CrashedOn != slot.Silo)
            ?? (Fresh(network, seconds) > 0 ? proposer.Next(network, seconds) : null)
            ?? due.FirstOrDefault();
    }

    public Lease LeaseOf(TrialRecord trial, double seconds)
    {
        var end = trial.IsRefit ? timetable.End : trial.Model == Ensemble.Name ? timetable.EnsembleEnd(seconds) : timetable.TrialsEnd;

        // Only a network goes on from where it was.
        var spent = Queues.IsNetwork(trial.Model) ? trial.Progress.Seconds : 0;
        var left = Math.Min(end - seconds, trial.Allowance - spent ?? double.PositiveInfinity);
        return new Lease(trial, Search.Snapshot, Search.Protocol, Search.Settings.Repeats, Search.Setup.Levels)
        {
            SecondsLeft = double.IsFinite(left) ? left : null,
            Grace = Cutoff(trial) is var cutoff && double.IsFinite(cutoff) ? cutoff - seconds - left : null,
            LossToBeat = Ledger.Pool.LossToBeat(trial.Model),
            PauseAfter = halving.PauseAfter(trial),
        };
    }

    /// <summary>Those that have passed their time for good.</summary>
    public IEnumerable<TrialRecord> Overdue(double seconds) => Ledger.Active.Where(trial => seconds > Cutoff(trial));

    /// <summary>The paused trials, once none of them will go on.</summary>
    public IEnumerable<TrialRecord> Prunable(double seconds) =>
        Ledger.Paused.Count > 0 && (IsFinishing || IsClosing(seconds) && Resumable(seconds) is []) ? Ledger.Paused : [];

    /// <summary>The baseline that is a search's only hope is left to end.</summary>
    private double Cutoff(TrialRecord trial) => !HasResult && Queues.IsBaseline(trial.Model)
        ? double.PositiveInfinity
        : timetable.Cutoff(isTrial: !trial.IsRefit && trial.Model != Ensemble.Name, HasResult);

    /// <summary>Without a result, there is no more hope of one past the budget.</summary>
    private bool IsTooLate(double seconds) => Ledger.HasCancelled || seconds >= timetable.Cutoff(isTrial: true, hasResult: false);

    private int Fresh(bool network, double seconds)
    {
        // Until it has a result, a search goes on past its budget, one trial at a time.
        var inTime = seconds < timetable.TrialsEnd && !Ledger.HasMetDeadline
            || !HasResult && Ledger.Active.Count + Ledger.Paused.Count == 0 && !IsTooLate(seconds);
        return inTime && !IsStopped && !IsFinishing ? proposer.Offers(network) : 0;
    }

    private bool IsExhausted(double seconds) => Fresh(network: false, seconds) + Fresh(network: true, seconds) == 0;

    private bool IsClosing(double seconds) => Ledger.Active.Count == 0 && IsExhausted(seconds);

    /// <summary>What comes before any new trial.</summary>
    private List<TrialRecord> Due(bool network, double seconds)
    {
        if (IsStopped)
        {
            return [];
        }

        var resumable = Resumable(seconds);
        var finishing = Ledger.Refits.Count > 0 || resumable is [] && IsClosing(seconds) ? Finishing(seconds) : [];
        return [.. Ledger.Active.Where(trial => trial.State == TrialState.Waiting).Concat(resumable).Concat(finishing)
            .Where(trial => Queues.IsNetwork(trial.Model) == network)];
    }

    private List<TrialRecord> Resumable(double seconds)
    {
        if (Ledger.Paused.Count == 0 || IsFinishing || seconds >= timetable.Cutoff(isTrial: true, HasResult))
        {
            return [];
        }

        if (seconds < timetable.TrialsEnd && halving.Promoted(IsExhausted(seconds)) is [_, ..] promoted)
        {
            return promoted;
        }

        // No trial is pruned while it is ahead of the winner.
        var leader = IsClosing(seconds) ? Ledger.Paused.MinBy(trial => Ledger.LossSoFar(trial) ?? double.MaxValue) : null;
        return leader is not null && (!HasResult || Ledger.LossSoFar(leader) < Ledger.Pool.Best!.Rank.Loss) ? [leader] : [];
    }

    private IEnumerable<TrialRecord> Finishing(double seconds)
    {
        if (!HasResult)
        {
            // Where nothing that was asked for could end in time, the last value is still an answer.
            var naive = new Naive();
            return IsTooLate(seconds) && !Ledger.HasStarted(naive.Name)
                ? [proposer.Trial(proposer.SpareNumber, naive, Configuration.Empty)]
                : [];
        }

        return seconds >= timetable.End ? []
            : Search.Plan.Ensemble && !IsFinishing && Verdict.EnsembleOf(Ledger, proposer.SpareNumber) is { } ensemble ? [ensemble]
            : Search.Plan.Refit ? new Verdict(Ledger).Learners.Where(trial => Ledger.RefitOf(trial.Number) is null).Select(t => t.Refit())
            : [];
    }
}
