using Almanac.Grains.Scheduling;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Microsoft.Extensions.Options;

namespace Almanac.Grains.Searches;

[OnServingSilos]
[GrainType("search")]
internal sealed class SearchGrain : Grain, ISearchGrain
{
    private const int RunningShown = 16;
    private const double SecondsBetweenSaves = 2;

    private readonly ISearchStore searches;
    private readonly ITrialStore trials;
    private readonly TimeProvider clock;
    private readonly SchedulingOptions options;
    private readonly SearchMetrics metrics;
    private readonly Cached<Ledger> cached;
    private readonly TaskCompletionSource ended = new();
    private string? fault;
    private long? watched;
    private long timed;
    private double seconds;

    public SearchGrain(
        ISearchStore searches, ITrialStore trials, TimeProvider clock, IOptions<SchedulingOptions> options, SearchMetrics metrics)
    {
        (this.searches, this.trials, this.clock, this.options, this.metrics) = (searches, trials, clock, options.Value, metrics);
        cached = new(Load);
    }

    public Task<SearchStatus> Start(SearchSettings settings) => Change(async ledger =>
    {
        watched = clock.GetTimestamp();
        var stored = ledger.Search.Settings;
        var wanted = stored with
        {
            Slots = settings.Slots,
            Priority = settings.Priority,
            PauseWhenUnwatched = settings.PauseWhenUnwatched && stored.PauseWhenUnwatched,
        };
        if (wanted != stored)
        {
            await Save(ledger, ledger.Search with { Settings = wanted });
        }

        await Review(ledger);
        await GrainFactory.Scheduler.Update(DemandOf(ledger));
        return await Describe(ledger);
    });

    public async Task<SearchStatus> Status() => await Describe(await cached.Get());

    public async Task<SearchStatus> Watch()
    {
        watched = clock.GetTimestamp();
        if ((await cached.Get()).Search.State == SearchState.Running)
        {
            await Task.WhenAny(ended.Task, Task.Delay(options.Tick, clock));
        }

        // Slots retry in silence, so a watcher would otherwise never learn of a full disk.
        if (Interlocked.Exchange(ref fault, null) is { } cause)
        {
            throw new AlmanacException($"Search {SearchId.Format(this.GetPrimaryKeyLong())} cannot go on until this is mended. {cause}");
        }

        // Through the queue, since this call interleaves and could otherwise see a change half made.
        return await this.AsReference<ISearchGrain>().Status();
    }

    public Task<SearchStatus> Cancel() => Change(async ledger =>
    {
        if (ledger.Search.State == SearchState.Running)
        {
            await Save(ledger, ledger.Search with { Cancelling = true });
            await Review(ledger);
            await GrainFactory.Scheduler.Update(DemandOf(ledger));
        }

        return await Describe(ledger);
    });

    public Task<Issued> Issue(SlotAddress slot, bool network) => Change(async ledger =>
    {
        if (DemandOf(ledger) is var demand && ((network ? demand.Networks : demand.CpuOnly) == 0 || demand.Running >= demand.MaxSlots))
        {
            return new Issued(null, demand);
        }

        // A trial that crashed on this silo is left to the others while there is something else to do.
        var (search, handedBack) = (ledger.Search, ledger.HandedBack(network).ToList());
        var next = handedBack.Find(trial => trial.CrashedOn != slot.Silo)
            ?? (Startable(ledger, network) > handedBack.Count ? ledger.Next(network) : handedBack[0]);
        var trial = await GrainFactory.Trial(search.Number, next.Number).Lease(next, slot)
            ?? throw new UnavailableException($"Trial {next.Number} was issued by another activation of its search.");
        ledger.Leased(trial);
        var lease = new Lease(
            trial, search.Snapshot, search.Protocol, search.Settings.Repeats, search.Setup.BudgetSeconds - seconds, ledger.Best?.Rank.Loss);
        return new Issued(lease, DemandOf(ledger));
    });

    public Task Count(TrialRecord trial) => Change(async ledger =>
    {
        Record(ledger, trial);
        await Settle(ledger);
        await GrainFactory.Scheduler.Update(DemandOf(ledger));
        return ledger;
    });

    public Task<Demand> Tick() => Change(async ledger =>
    {
        await Review(ledger);
        if (ledger.Search.State == SearchState.Running && seconds - ledger.Search.Seconds >= SecondsBetweenSaves)
        {
            await Save(ledger, ledger.Search);
        }

        return DemandOf(ledger);
    });

    private async Task<Ledger> Load()
    {
        var number = this.GetPrimaryKeyLong();
        var search = await searches.Read(number) ?? throw new NotFoundException($"There is no search '{SearchId.Format(number)}'.");
        var ledger = new Ledger(search, await trials.Tally(number, search.Plan.CpuOnly.Count));
        (seconds, timed) = (Math.Max(seconds, search.Seconds), clock.GetTimestamp());
        return ledger;
    }

    /// <summary>Runs the clock, then a step. A step that fails may have half happened, so the ledger is then rebuilt.</summary>
    private async Task<T> Change<T>(Func<Ledger, Task<T>> step)
    {
        var ledger = await cached.Get();
        seconds += ledger.Running.Any() ? clock.GetElapsedTime(timed).TotalSeconds : 0;
        timed = clock.GetTimestamp();
        try
        {
            return await step(ledger);
        }
        catch (Exception error)
        {
            fault = error.GetType() == typeof(AlmanacException) ? error.Message : fault;
            cached.Forget();
            throw;
        }
    }

    private async Task Review(Ledger ledger)
    {
        var directive = ledger.Search.Cancelling ? Directive.Abandon : IsPaused(ledger) ? Directive.Suspend : Directive.Continue;
        var concerned = directive == Directive.Abandon ? ledger.Open : ledger.Running;
        foreach (var trial in await Task.WhenAll(
            concerned.Select(trial => GrainFactory.Trial(trial.Search, trial.Number).Direct(directive))))
        {
            Record(ledger, trial);
        }

        await Settle(ledger);
    }

    private void Record(Ledger ledger, TrialRecord trial)
    {
        if (ledger.Update(trial) && trial.HasEnded)
        {
            metrics.TrialEnded(trial);
        }
    }

    /// <summary>Lets go of beaten weights, and ends the search once nothing is open and nothing more will start.</summary>
    private async Task Settle(Ledger ledger)
    {
        var search = ledger.Search;
        while (ledger.Beaten.TryDequeue(out var beaten))
        {
            await GrainFactory.Trial(search.Number, beaten).DropWeights();
        }

        if (search.State != SearchState.Running || ledger.Open.Count > 0 || Startable(ledger, false) + Startable(ledger, true) > 0)
        {
            return;
        }

        if (ledger.Best is not null)
        {
            await GrainFactory.Coordinator(search.Dataset).Gather(Champion.Of(search, ledger.Best), search.Cancelling);
        }

        var state = search.Cancelling ? SearchState.Cancelled : ledger.Best is null ? SearchState.Failed : SearchState.Done;
        await Save(ledger, search with { State = state });
        ended.TrySetResult();
    }

    private async Task Save(Ledger ledger, SearchRecord search)
    {
        search = search with { Revision = search.Revision + 1, Seconds = seconds };
        await searches.Write(search);
        ledger.Search = search;
    }

    private bool IsOutOfTime(Ledger ledger) => seconds >= ledger.Search.Setup.BudgetSeconds;

    private bool IsPaused(Ledger ledger) =>
        ledger.Search.Settings.PauseWhenUnwatched && (watched is not { } last || clock.GetElapsedTime(last) > options.Patience);

    // However short the budget, a search goes on until it has one result.
    private int Startable(Ledger ledger, bool network) => ledger.Search switch
    {
        { Cancelling: true } or { State: not SearchState.Running } => 0,
        _ when IsOutOfTime(ledger) && (ledger.Best is not null || ledger.Open.Count > 0) => ledger.HandedBack(network).Count(),
        _ => ledger.HandedBack(network).Count() + ledger.Unissued(network),
    };

    private Demand DemandOf(Ledger ledger) => new(ledger.Search.Number, HasEnded: ledger.Search.State != SearchState.Running)
    {
        CpuOnly = IsPaused(ledger) ? 0 : Startable(ledger, network: false),
        Networks = IsPaused(ledger) ? 0 : Startable(ledger, network: true),
        Running = ledger.Running.Count(),
        MaxSlots = ledger.Search.Settings.Slots ?? int.MaxValue,
        Priority = ledger.Search.Settings.Priority,
        Device = ledger.Search.Settings.Device,
    };

    private async Task<SearchStatus> Describe(Ledger ledger)
    {
        var search = ledger.Search;
        var failure = search.State == SearchState.Failed ? await trials.Ranked(new TrialScope(search, WholeContest: false), 0, 1) : [];
        return new SearchStatus
        {
            Id = SearchId.Format(search.Number),
            Dataset = search.Dataset,
            State = search.State == SearchState.Running && IsPaused(ledger) ? SearchState.Paused : search.State,
            Setup = search.Setup,
            Trials = ledger.Counts,
            Seconds = Math.Round(seconds, 3),
            Detached = !search.Settings.PauseWhenUnwatched,
            Best = ledger.Best?.Describe(),
            Running = [.. ledger.Running.Take(RunningShown).Select(trial => trial.Describe() with
            {
                Validation = new Dictionary<string,
                    double?> { [search.Setup.Metric] = trial.Progress.Curve is [.., var last] ? last.Validation : null },
            })],
            Reason = failure is [var first] ? $"Every trial failed. {first.Model}: {first.Reason}" : null,
        };
    }
}
