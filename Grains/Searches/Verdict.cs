using System.Globalization;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Models.Ensembles;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Which of a search's finished trials wins, by validation alone, and what is served for it.</summary>
internal sealed class Verdict
{
    private const int MostCandidates = 10;

    /// <summary>A trial whose loss is this share above the best one's is of no use to an ensemble.</summary>
    private const double WidestGap = 1;

    /// <summary>The gain that the best of many trials may have by luck on one horizon. It falls with the root of their number.</summary>
    private const double LuckyGain = 0.3;

    /// <summary>However long validation is, a smaller gain must pass a test, or where there is none must exceed the second.</summary>
    private const double ClearGain = 0.1, SlightGain = 0.02;

    /// <summary>A model of this promise is missed if the default plan has no time for it.</summary>
    private const double HighPromise = 0.5;

    /// <summary>Strict, since the leader is the best of many tries.</summary>
    private const double Significant = 0.02;

    private readonly Ledger ledger;
    private readonly TrialRecord leader;

    /// <param name="ledger">Has a result.</param>
    public Verdict(Ledger ledger)
    {
        (this.ledger, leader) = (ledger, ledger.Pool.Best!);
        var baseline = ledger.Search.Plan.PrefersBaseline ? ledger.Pool.Kept.FirstOrDefault(trial => Queues.IsBaseline(trial.Model)) : null;
        Winner = baseline is not null && Ties(baseline) ? baseline : leader;
    }

    public TrialRecord Winner { get; }

    /// <summary>The trials whose models make up the winner's and can learn from more rows, the slowest first.</summary>
    public IEnumerable<TrialRecord> Learners =>
        Parts.Where(trial => !Queues.IsBaseline(trial.Model)).OrderByDescending(trial => trial.Progress.Seconds);

    private IEnumerable<TrialRecord> Parts => Winner.Scores?.Members is [_, ..] members
        ? members.Select(member => ledger.Pool.Kept.First(trial => trial.Number == member.Number))
        : [Winner];

    /// <summary>The trial that mixes the best of each model, and then the second best. Null with nothing to mix.</summary>
    public static TrialRecord? EnsembleOf(Ledger ledger, int number)
    {
        var near = ledger.Pool.Kept.Where(trial => Metrics.Excess(trial.Rank.Loss, ledger.Pool.Best!.Rank.Loss) <= WidestGap).ToList();
        var candidates = near.DistinctBy(trial => trial.Model).Take(MostCandidates - 2).Union(near).Take(MostCandidates);
        return near.Count < 2 ? null : new TrialRecord
        {
            Search = ledger.Search.Number,
            Number = number,
            Model = Ensemble.Name,
            Parameters = new Dictionary<string, ParameterValue>(),
            Label = "",
            Seed = 0,
            Inputs = [.. candidates.Select(trial => trial.AsInput())],
        };
    }

    /// <param name="isWhole">Every planned trial was done in full.</param>
    public async Task<SearchOutcome> Outcome(IBlobStore blobs, bool isWhole) => new(Winner.Number, await Served(blobs), [.. Notes()])
    {
        Recipe = [.. Parts.Select(IngredientOf)],
        IsRefitted = ledger.Search.Plan.Refit && Learners.All(trial => ledger.RefitOf(trial.Number)?.Weights is not null),
        IsWhole = isWhole,
    };

    /// <summary>A network that time cut short is, as a recipe, one of just so many epochs.</summary>
    private static Ingredient IngredientOf(TrialRecord trial) => new(trial.Model, trial.Scores!.IsCutShort && Queues.IsNetwork(trial.Model)
        ? new Configuration(trial.Parameters).With(TrainingParameters.Epochs.Name, Math.Max(1, trial.Scores!.Epochs)).Values
        : trial.Parameters);

    private async Task<string> Served(IBlobStore blobs)
    {
        var parts = Parts.Select(part => ledger.RefitOf(part.Number)?.Weights ?? part.Weights!).ToList();
        if (Winner.Model != Ensemble.Name || ledger.Refits.All(refit => refit.Weights is null))
        {
            return Winner.Model == Ensemble.Name ? Winner.Weights! : parts[0];
        }

        var files = await Task.WhenAll(parts.Prepend(Winner.Weights!).Select(hash => blobs.Get(hash)));
        return await blobs.Put(
            await Task.Run(() => Ensemble.WithMembers(ModelFile.Read(files[0]), [.. files[1..].Select(ModelFile.Read)]).Pack()));
    }

    private bool Ties(TrialRecord baseline)
    {
        var luck = LuckyGain / Math.Sqrt(Math.Max(1, ledger.Search.Shape.ValidationHorizons));
        return PairedTest.Run(leader.Scores!.ValidationSpans, baseline.Scores!.ValidationSpans) is var (chance, isBetter)
            ? GainOver(baseline) < Math.Max(luck, ClearGain) && (chance >= Significant || !isBetter)
            : GainOver(baseline) < Math.Max(luck, SlightGain);
    }

    private double GainOver(TrialRecord baseline) => -Metrics.Excess(leader.Rank.Loss, baseline.Rank.Loss);

    private IEnumerable<string> Notes()
    {
        if (Winner != leader)
        {
            var gain = GainOver(Winner).ToString("0.0%", CultureInfo.InvariantCulture);
            yield return $"{leader.Model} leads on validation by {gain}, which chance can explain, so the simpler {Winner.Model} wins.";
        }

        var planned = ledger.Search.Plan.CpuOnly.Grids.Select(grid => grid.Model).Concat(ledger.Search.Plan.Spaces.Select(s => s.Model));
        if (Queues.IsBaseline(Winner.Model) && !planned.Contains(Winner.Model))
        {
            yield return $"None of the trials could be scored within the budget, so {Winner.Model} stands in. Give a longer --budget.";
        }

        var missed = ledger.Search.Plan.Spaces.Select(space => space.Model)
            .Where(model => !ledger.HasStarted(model) && Catalogue.Find(model).Promise(ledger.Search.Shape) >= HighPromise).ToList();
        if (ledger.Search is { Plan.Sampler: SamplerChoice.Auto, Cancelling: false } && missed.Count > 0)
        {
            yield return $"There was no time for {string.Join(", ", missed)}. A longer --budget may do better.";
        }

        var refits = (ledger.Search.Plan.Refit ? Learners : []).ToLookup(trial => ledger.RefitOf(trial.Number)?.Weights is not null);
        if (refits[true].Any())
        {
            var methods = refits[true].Select(trial => $"{trial.Model}: {ledger.RefitOf(trial.Number)!.Method}").Distinct();
            yield return $"The served model has learned from all rows ({string.Join(", ", methods)}). Its scores are from before.";
        }

        foreach (var trial in refits[false])
        {
            var reason = ledger.RefitOf(trial.Number)?.Reason
                ?? (ledger.Search.Cancelling ? "The search was cancelled." : "The budget ran out.");
            yield return $"{trial.Model} is served as it was scored, without learning from the newest rows. {reason}";
        }
    }
}
