using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>
/// Spends a budget: first the baselines and one quick trial of each closed form, then always the trial with the most expected gain
/// for its cost. A model walks its default grid, and then TPE draws from its search space.
/// </summary>
internal sealed class DefaultPlan(Ledger ledger, Timetable timetable)
    : AdaptiveProposer(ledger, new TpeSampler(ledger.Search.Settings.Seed))
{
    /// <summary>A model whose loss is this share above the best one's keeps about a third of its promise.</summary>
    private const double Gap = 0.08;

    /// <summary>The least promise of a model that has shown what it can do, before its gap counts.</summary>
    private const double ProvenPromise = 0.4;

    /// <summary>The least gain that is worth a trial in a search of one minute. A longer one settles for less.</summary>
    private const double LeastGainInAMinute = 0.004;

    /// <summary>Shares of the budget: any trial costs at least the first, and a quick one at most the second.</summary>
    private const double LeastCost = 0.02, QuickCost = 0.04;

    /// <summary>How far an estimate may pass the time allowed. A network that is cut short is still of use.</summary>
    private const double Leeway = 1.2, NetworkLeeway = 2.5;

    /// <summary>Estimates count as this many seconds of evidence, since a trainer's first trial also pays for its start.</summary>
    private const double TrustedSeconds = 4;

    private readonly List<ModelGrid> open = [.. ledger.Search.Plan.CpuOnly.Grids, .. ledger.Search.Plan.Networks.Grids];
    private (long Version, int Open) assessed = (-1, 0);
    private List<Prospect> prospects = [];

    public override int Left => Math.Min(Room, Prospects.Sum(prospect => Math.Max(1, prospect.Grid.Count - prospect.Trials.Count)));

    private List<Prospect> Prospects
    {
        get
        {
            if (assessed != (Ledger.Version, open.Count))
            {
                var trials = Ledger.History.ToLookup(trial => trial.Model);
                assessed = (Ledger.Version, open.Count);
                prospects = [.. open.Select(grid => Assess(grid, [.. trials[grid.Model]])).Where(prospect => prospect.Gain >= LeastGain)];
            }

            return prospects;
        }
    }

    private double LeastGain => LeastGainInAMinute * Math.Min(1, 60 / timetable.Budget);

    public override int Offers(bool network) =>
        Math.Min(Room, Prospects.Count(prospect => Queues.IsNetwork(prospect.Model.Name) == network));

    public override TrialRecord? Next(bool network, double seconds)
    {
        foreach (var prospect in Prospects.Where(prospect => Admits(prospect.Model.Name, network)).OrderByDescending(Worth).ToList())
        {
            if (Propose(prospect, timetable.TrialsEnd - seconds) is { } trial)
            {
                return trial;
            }

            // Time only gets shorter, so nothing of this model will fit later.
            open.Remove(prospect.Grid);
        }

        return null;
    }

    private Prospect Assess(ModelGrid grid, List<TrialRecord> trials)
    {
        var model = Catalogue.Find(grid.Model);
        if (model.Kind == ModelKind.Baseline)
        {
            return new Prospect(model, grid, trials, trials.Count < grid.Count ? 1 : 0);
        }

        // Each further trial is a further chance to fit the validation part's noise, so short data allows few.
        var allowed = grid.Count + Search.Shape.ValidationHorizons * Math.Sqrt(Search.Shape.Targets) / 2;
        var promise = Math.Max(model.Promise(Search.Shape), Search.Settings.Models.Count > 0 ? ProvenPromise : 0);
        if (trials.Min(Ledger.LossSoFar) is { } own && Ledger.Pool.Best?.Scores?.Loss is { } best)
        {
            promise = Math.Max(promise, ProvenPromise) * Math.Exp(-Math.Max(0, Metrics.Excess(own, best)) / Gap);
        }

        var failures = trials.Count(trial => trial.State is TrialState.Failed or TrialState.Cancelled);
        return new Prospect(model, grid, trials, trials.Count + 1 > allowed ? 0 : promise / Math.Pow(1 + trials.Count + 3 * failures, 2));
    }

    private (int Round, double GainPerSecond) Worth(Prospect prospect)
    {
        var seconds = Untried(prospect.Grid).FirstOrDefault() is { } next
            ? Seconds(prospect, prospect.Model.Complete(next, Search.Shape))
            : prospect.Trials.Select(trial => trial.Progress.Seconds).DefaultIfEmpty().Average();
        var isQuick = prospect is { Model.Kind: ModelKind.ClosedForm, Trials: [] } && seconds <= QuickCost * timetable.Budget;
        return prospect.Model.Kind == ModelKind.Baseline ? (2, 0)
            : (isQuick ? 1 : 0, prospect.Gain / Math.Max(seconds, LeastCost * timetable.Budget));
    }

    private TrialRecord? Propose(Prospect prospect, double left)
    {
        // A model's first trial may take all the time that is left.
        var (model, allowance) = (prospect.Model, timetable.Allowance(prospect.Model.Kind));
        var limit = (prospect.Trials is [] ? left : Math.Min(left, allowance)) * (model.Kind == ModelKind.Network ? NetworkLeeway : Leeway);
        var trial = Untried(prospect.Grid).FirstOrDefault(point => Fits(model, model.Complete(point, Search.Shape))) is { } next
            ? Trial(Ledger.Started, model, next)
            : prospect.Trials is [] ? null : Sample([.. Search.Plan.Spaces.Where(space => space.Model == model.Name)], Fits);
        return trial is null || model.Kind == ModelKind.Baseline ? trial : trial with
        {
            Allowance = model.Kind == ModelKind.Network ? allowance : Math.Max(allowance, 2 * Seconds(prospect, new(trial.Parameters))),
        };

        bool Fits(Model _, Configuration configuration) =>
            model.Kind == ModelKind.Baseline || Ledger.Started == 0 || Seconds(prospect, configuration) <= limit;
    }

    /// <summary>The model's own estimate, corrected by how its finished trials compared with theirs.</summary>
    private double Seconds(Prospect prospect, Configuration configuration) =>
        prospect.Model.Seconds(configuration, Search.Shape) * (prospect.Correction ??= Correction(prospect));

    private double Correction(Prospect prospect)
    {
        var done = prospect.Trials.FindAll(trial => trial.State == TrialState.Done);
        var expected = done.Sum(trial => prospect.Model.Seconds(new(trial.Parameters), Search.Shape));
        return (done.Sum(trial => trial.Progress.Seconds) + TrustedSeconds) / (expected + TrustedSeconds);
    }

    /// <param name="Gain">What one more trial of the model may bring, from 0 to 1.</param>
    private sealed record Prospect(Model Model, ModelGrid Grid, List<TrialRecord> Trials, double Gain)
    {
        public double? Correction { get; set; }
    }
}
