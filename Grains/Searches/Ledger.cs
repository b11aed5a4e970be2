using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models.Ensembles;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>
/// A search's running account of its trials, rebuilt from their records. It holds all of them only where a sampler or a pruner reads
/// them, and otherwise just those that have not ended.
/// </summary>
internal sealed class Ledger
{
    private readonly SortedDictionary<int, TrialRecord> active = [], paused = [], history = [], refits = [];
    private readonly HashSet<string> tried = [];
    private readonly Dictionary<TrialState, int> ended;
    private readonly Dictionary<string, int> started;

    /// <param name="all">Every trial if <see cref="NeedsHistory"/>, and else none.</param>
    public Ledger(SearchRecord search, TrialTally tally, IEnumerable<TrialRecord> all)
    {
        (Search, Pool) = (search, new Pool(byModel: search.Plan.Ensemble || search.Plan.PrefersBaseline));
        (ended, started) = (new(tally.States), new(tally.Models));
        foreach (var trial in all)
        {
            Remember(trial);
        }

        foreach (var trial in tally.Live)
        {
            File(trial);
        }
    }

    public SearchRecord Search { get; set; }

    /// <summary>Rises with every stored change to a trial.</summary>
    public long Version { get; private set; }

    public Pool Pool { get; }

    /// <summary>The trials and refits that are running, or wait for another attempt.</summary>
    public IReadOnlyCollection<TrialRecord> Active => active.Values;

    public IEnumerable<TrialRecord> Running => active.Values.Where(trial => trial.State == TrialState.Running);

    public IReadOnlyCollection<TrialRecord> Paused => paused.Values;

    public IReadOnlyCollection<TrialRecord> History => history.Values;

    public IReadOnlyCollection<TrialRecord> Refits => refits.Values;

    /// <summary>A trial has stopped so as to be scored within the budget. One that started now would have no time to learn.</summary>
    public bool HasMetDeadline { get; private set; }

    /// <summary>Unless the whole search was cancelled, this says that a trial was lost for lack of time.</summary>
    public bool HasCancelled => ended.GetValueOrDefault(TrialState.Cancelled) > 0;

    public bool HasEnsemble => started.ContainsKey(Ensemble.Name);

    /// <summary>Refits are no trials, and count nowhere.</summary>
    public int Started => started.Values.Sum();

    public static bool NeedsHistory(SearchPlan plan) => plan.Sampler != SamplerChoice.Grid || plan.Pruner != PrunerChoice.None;

    /// <summary>The plan's own trials in a queue.</summary>
    public int StartedIn(bool network) =>
        started.Sum(model => model.Key != Ensemble.Name && Queues.IsNetwork(model.Key) == network ? model.Value : 0);

    public bool HasStarted(string model) => started.ContainsKey(model);

    public bool HasTried(string model, Configuration complete) => tried.Contains($"{model} {complete}");

    public TrialRecord? RefitOf(int trial) => refits.GetValueOrDefault(TrialRecord.RefitNumber(trial));

    /// <summary>Its result, or else its best epoch.</summary>
    public double? LossSoFar(TrialRecord trial) => trial.Scores?.Loss ?? trial.Progress.Best(Search.Setup.Metric)?.Loss;

    /// <param name="unstarted">The trials that are still planned.</param>
    public TrialCounts Counts(int unstarted)
    {
        var trials = active.Values.Where(trial => !trial.IsRefit).ToList();
        var running = trials.Count(trial => trial.State == TrialState.Running);
        return new TrialCounts(
            Started + unstarted, unstarted + trials.Count - running, running,
            Ended(TrialState.Done), Ended(TrialState.Failed), Ended(TrialState.Cancelled))
        {
            Paused = paused.Count,
            Pruned = Ended(TrialState.Pruned),
        };

        int Ended(TrialState state) => ended.GetValueOrDefault(state);
    }

    public void Leased(TrialRecord trial)
    {
        if (!active.ContainsKey(trial.Number) && !paused.Remove(trial.Number) && !trial.IsRefit)
        {
            started[trial.Model] = started.GetValueOrDefault(trial.Model) + 1;
        }

        File(trial);
    }

    /// <summary>Takes in an open trial's latest record. False for an older one, or a trial that has been counted.</summary>
    public bool Update(TrialRecord trial)
    {
        var open = paused.ContainsKey(trial.Number) ? paused : active;
        if (open.GetValueOrDefault(trial.Number)?.Revision > trial.Revision || !open.Remove(trial.Number))
        {
            return false;
        }

        ended[trial.State] = ended.GetValueOrDefault(trial.State) + (trial is { HasEnded: true, IsRefit: false } ? 1 : 0);
        File(trial);
        return true;
    }

    private void File(TrialRecord trial)
    {
        Version += history.GetValueOrDefault(trial.Number)?.Revision == trial.Revision ? 0 : 1;
        if (!trial.HasEnded)
        {
            (trial.State == TrialState.Paused ? paused : active)[trial.Number] = trial;
        }

        if (trial.IsRefit)
        {
            refits[trial.Number] = trial;
            return;
        }

        HasMetDeadline |= trial is { Scores.IsCutShort: true, Allowance: null };
        if (trial.Weights is not null)
        {
            Pool.Add(trial);
        }

        if (NeedsHistory(Search.Plan))
        {
            Remember(trial);
        }
    }

    private void Remember(TrialRecord trial)
    {
        if (!history.ContainsKey(trial.Number))
        {
            tried.Add($"{trial.Model} {new Configuration(trial.Parameters)}");
        }

        history[trial.Number] = trial with { Scores = trial.Scores is { } scores ? scores with { Breakdown = null } : null };
    }
}
