using Almanac.Grains.Scheduling;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;

namespace Almanac.Grains.Searches;

/// <summary>A search at one moment, as the scheduler and its users see it.</summary>
internal sealed class SearchView(Agenda agenda, double seconds, bool isPaused)
{
    private const int RunningShown = 16;

    public Demand Demand => new(Search.Number, HasEnded: Search.State != SearchState.Running)
    {
        CpuOnly = isPaused ? 0 : agenda.Startable(network: false, seconds),
        Networks = isPaused ? 0 : agenda.Startable(network: true, seconds),
        Running = Ledger.Running.Count(),
        MaxSlots = Search.Settings.Slots ?? int.MaxValue,
        Priority = Search.Settings.Priority,
        Device = Search.Settings.Device,
    };

    private Ledger Ledger => agenda.Ledger;

    private SearchRecord Search => Ledger.Search;

    /// <param name="defence">The search that trains the champion on this one's rows.</param>
    public async Task<SearchStatus> Status(ITrialStore trials, long? defence)
    {
        var failure = Search.State == SearchState.Failed ? await trials.Ranked(new TrialScope(Search, WholeContest: false), 0, 1) : [];
        return new SearchStatus
        {
            Id = SearchId.Format(Search.Number),
            Dataset = Search.Dataset,
            State = Search.State == SearchState.Running && isPaused ? SearchState.Paused : Search.State,
            Setup = Search.Setup,
            Trials = agenda.Counts,
            CreatedAt = Search.CreatedAt,
            EndedAt = Search.EndedAt,
            Seconds = Math.Round(seconds, 3),
            Detached = !Search.Settings.PauseWhenUnwatched,
            Best = Ledger.Pool.Best?.Describe(),
            Refitting = Ledger.Active.Any(trial => trial.IsRefit),
            Running = [.. Ledger.Running.Where(trial => !trial.IsRefit).Take(RunningShown).Select(AtLatestEpoch)],
            Reason = failure is [var first] ? $"Every trial failed. {first.Model}: {first.Reason}"
                : Search is { State: SearchState.Running, Outcome: not null } && defence is { } awaited
                    ? $"Search {SearchId.Format(awaited)} is training the champion on the same rows, to compare the two."
                    : null,
        };
    }

    private TrialInfo AtLatestEpoch(TrialRecord trial) => trial.Describe() with
    {
        Validation = new Dictionary<string, double?>
        {
            [Search.Setup.Metric] = trial.Progress.Curve is [.., var last] ? last.Validation : null,
        },
    };
}
