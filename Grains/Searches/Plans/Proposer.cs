using System.Globalization;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Makes up a search's new trials. What it needs to remember is in the ledger, and so survives a restart.</summary>
internal abstract class Proposer(Ledger ledger)
{
    /// <summary>About how many trials it would still start.</summary>
    public abstract int Left { get; }

    /// <summary>A number that none of its trials has or, from now on, will have.</summary>
    public virtual int SpareNumber => Ledger.Started;

    protected Ledger Ledger => ledger;

    protected SearchRecord Search => ledger.Search;

    public static Proposer For(Ledger ledger, Timetable timetable) => ledger.Search.Plan.Sampler switch
    {
        SamplerChoice.Auto => new DefaultPlan(ledger, timetable),
        SamplerChoice.Grid => new GridProposer(ledger),
        _ => new SampledProposer(ledger),
    };

    /// <summary>How many trials of a queue it could start now.</summary>
    public abstract int Offers(bool network);

    /// <summary>Null when it finds none after all. It then offers none either.</summary>
    /// <param name="seconds">How much of the budget is spent.</param>
    public abstract TrialRecord? Next(bool network, double seconds);

    public TrialRecord Trial(int number, Model model, Configuration point)
    {
        var configuration = model.Complete(point, Search.Shape);

        // The seed follows from what the trial is, not from its place, so its score is the same in any search.
        var identity = ContentHash.OfJson($"{Search.Settings.Seed} {model.Name} {configuration}");
        return new TrialRecord
        {
            Search = Search.Number,
            Number = number,
            Model = model.Name,
            Parameters = configuration.Values,
            Label = point.ToString(),
            Seed = int.Parse(identity.AsSpan(0, 7), NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        };
    }
}
