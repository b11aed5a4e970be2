using System.Globalization;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models;

namespace Almanac.Grains.Searches;

/// <summary>A search's running account of its trials. It is rebuilt from their records, and holds only the open ones.</summary>
internal sealed class Ledger
{
    private readonly SortedDictionary<int, TrialRecord> open = [];
    private readonly Dictionary<TrialState, int> ended;
    private readonly int firstNetwork, planned;
    private int cpuOnlyIssued, networksIssued;

    public Ledger(SearchRecord search, TrialTally tally)
    {
        Search = search;
        (firstNetwork, planned) = (search.Plan.CpuOnly.Count, search.Plan.CpuOnly.Count + search.Plan.Networks.Count);
        (cpuOnlyIssued, networksIssued, ended) = (tally.CpuOnlyIssued, tally.NetworksIssued, new(tally.States));
        foreach (var trial in tally.Live)
        {
            File(trial);
        }
    }

    public SearchRecord Search { get; set; }

    public TrialRecord? Best { get; private set; }

    /// <summary>Beaten trials whose weights are still stored.</summary>
    public Queue<int> Beaten { get; } = [];

    public IReadOnlyCollection<TrialRecord> Open => open.Values;

    public IEnumerable<TrialRecord> Running => open.Values.Where(trial => trial.State == TrialState.Running);

    public TrialCounts Counts
    {
        get
        {
            var (running, done) = (Running.Count(), ended.GetValueOrDefault(TrialState.Done));
            var (failed, cancelled) = (ended.GetValueOrDefault(TrialState.Failed), ended.GetValueOrDefault(TrialState.Cancelled));
            return new TrialCounts(planned, planned - running - done - failed - cancelled, running, done, failed, cancelled);
        }
    }

    public int Unissued(bool network) => network ? planned - firstNetwork - networksIssued : firstNetwork - cpuOnlyIssued;

    /// <summary>The trials of a queue that were started before, and wait for another attempt.</summary>
    public IEnumerable<TrialRecord> HandedBack(bool network) =>
        open.Values.Where(trial => trial.State == TrialState.Waiting && trial.Number >= firstNetwork == network);

    /// <summary>The first trial of a queue that has not been issued.</summary>
    public TrialRecord Next(bool network)
    {
        var (name, point) = network ? Search.Plan.Networks[networksIssued] : Search.Plan.CpuOnly[cpuOnlyIssued];
        var configuration = Catalogue.Find(name).Complete(point, Search.Shape);

        // The seed follows from what the trial is, not from its place, so its score is the same in any search.
        var identity = ContentHash.OfJson($"{Search.Settings.Seed} {name} {configuration}");
        return new TrialRecord
        {
            Search = Search.Number,
            Number = network ? firstNetwork + networksIssued : cpuOnlyIssued,
            Model = name,
            Parameters = configuration.Values,
            Label = point.ToString(),
            Seed = int.Parse(identity.AsSpan(0, 7), NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        };
    }

    public void Leased(TrialRecord trial)
    {
        if (!open.ContainsKey(trial.Number))
        {
            _ = trial.Number >= firstNetwork ? networksIssued++ : cpuOnlyIssued++;
        }

        open[trial.Number] = trial;
    }

    /// <summary>Takes in an open trial's latest record. False for an older one, or a trial that has been counted.</summary>
    public bool Update(TrialRecord trial)
    {
        if (open.GetValueOrDefault(trial.Number)?.Revision > trial.Revision || !open.Remove(trial.Number))
        {
            return false;
        }

        ended[trial.State] = ended.GetValueOrDefault(trial.State) + (trial.HasEnded ? 1 : 0);
        File(trial);
        return true;
    }

    private void File(TrialRecord trial)
    {
        if (!trial.HasEnded)
        {
            open[trial.Number] = trial;
        }
        else if (trial.Weights is not null)
        {
            (Best, var loser) = Best is null || trial.Rank.CompareTo(Best.Rank) < 0 ? (trial, Best) : (Best, trial);
            if (loser is not null)
            {
                Beaten.Enqueue(loser.Number);
            }
        }
    }
}
