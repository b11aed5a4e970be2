using Almanac.Grains.Scheduling;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Microsoft.Extensions.Options;

namespace Almanac.Grains.Searches;

[OnServingSilos]
[GrainType("search")]
internal sealed class SearchGrain : Grain, ISearchGrain
{
    private const int CallsAtOnce = 512;
    private const double SecondsBetweenSaves = 2;

    private readonly ISearchStore searches;
    private readonly ITrialStore trials;
    private readonly IBlobStore blobs;
    private readonly ServingSilos serving;
    private readonly TimeProvider clock;
    private readonly SchedulingOptions options;
    private readonly SearchMetrics metrics;
    private readonly Cached<Agenda> cached;
    private readonly Challenge challenge;
    private readonly TaskCompletionSource ended = new();
    private string? fault;
    private long? watched;
    private long timed;
    private double seconds;

    public SearchGrain(
        ISearchStore searches,
        ITrialStore trials,
        IBlobStore blobs,
        ServingSilos serving,
        TimeProvider clock,
        IOptions<SchedulingOptions> options,
        SearchMetrics metrics)
    {
        (this.searches, this.trials, this.blobs, this.serving) = (searches, trials, blobs, serving);
        (this.clock, this.options, this.metrics) = (clock, options.Value, metrics);
        (cached, challenge) = (new(Load), new(GrainFactory, searches));
    }

    public Task<SearchStatus> Start(SearchSettings settings) => Change(async agenda =>
    {
        watched = clock.GetTimestamp();
        var search = agenda.Ledger.Search;
        var wanted = search.Settings with
        {
            Slots = settings.Slots,
            Priority = settings.Priority,
            PauseWhenUnwatched = settings.PauseWhenUnwatched && search.Settings.PauseWhenUnwatched,
        };
        if (wanted != search.Settings)
        {
            await Save(agenda.Ledger, search with { Settings = wanted });
        }

        await Review(agenda);
        await GrainFactory.Scheduler.Update(DemandOf(agenda));
        return await Describe(agenda);
    });

    public async Task<SearchStatus> Status() => await Describe(await cached.Get());

    public async Task Watch()
    {
        watched = clock.GetTimestamp();
        if ((await cached.Get()).Ledger.Search.State == SearchState.Running)
        {
            await Task.WhenAny(ended.Task, Task.Delay(options.Tick, clock));
        }

        // Slots retry in silence, so a watcher would otherwise never learn of a full disk.
        if (Interlocked.Exchange(ref fault, null) is { } cause)
        {
            throw new AlmanacException($"Search {SearchId.Format(this.GetPrimaryKeyLong())} cannot go on until this is mended. {cause}");
        }
    }

    public Task Follow() => Change(async agenda =>
    {
        watched = clock.GetTimestamp();
        await GrainFactory.Scheduler.Update(DemandOf(agenda));
        return agenda;
    });

    public async Task Delete()
    {
        var ledger = (await cached.Get()).Ledger;
        if (ledger.Search.State == SearchState.Running)
        {
            await Change(async agenda =>
            {
                await Save(agenda.Ledger, agenda.Ledger.Search with { Cancelling = true, Withdrawn = true });
                return agenda;
            });
            await Cancel();
        }

        await GrainFactory.Coordinator(ledger.Search.Dataset).Delete(ledger.Search.Number);
        await Forget();
    }

    public Task Forget()
    {
        cached.Forget();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public Task<SearchStatus> Cancel() => Change(async agenda =>
    {
        if (agenda.Ledger.Search is { State: SearchState.Running } search)
        {
            await Save(agenda.Ledger, search with { Cancelling = true });
            await Review(agenda);
            await GrainFactory.Scheduler.Update(DemandOf(agenda));
        }

        return await Describe(agenda);
    });

    public Task<Issued> Issue(SlotAddress slot, bool network) => Change(async agenda =>
    {
        if (DemandOf(agenda) is var demand && ((network ? demand.Networks : demand.CpuOnly) == 0 || demand.Running >= demand.MaxSlots))
        {
            return new Issued(null, demand);
        }

        if (agenda.Next(slot, network, seconds) is not { } next)
        {
            await Settle(agenda);
            return new Issued(null, DemandOf(agenda));
        }

        var trial = await GrainOf(next).Lease(next, slot)
            ?? throw new UnavailableException($"Trial {next.Number} was issued by another activation of its search.");
        agenda.Ledger.Leased(trial);
        return new Issued(agenda.LeaseOf(trial, seconds), DemandOf(agenda));
    });

    public Task Count(TrialRecord trial) => Change(async agenda =>
    {
        Record(agenda.Ledger, trial);
        await Settle(agenda);
        await GrainFactory.Scheduler.Update(DemandOf(agenda));
        return agenda;
    });

    public Task<Demand> Tick() => Change(async agenda =>
    {
        await Review(agenda);
        if (agenda.Ledger.Search is { State: SearchState.Running } search && seconds - search.Seconds >= SecondsBetweenSaves)
        {
            await Save(agenda.Ledger, search);
        }

        if (serving.AreElsewhere)
        {
            DeactivateOnIdle();
        }

        return DemandOf(agenda);
    });

    private async Task<Agenda> Load()
    {
        var number = this.GetPrimaryKeyLong();
        var search = await searches.Read(number) ?? throw SearchId.Unknown(number);
        var all = search.State == SearchState.Running && Ledger.NeedsHistory(search.Plan) ? await trials.ReadAll(number) : [];
        var ledger = new Ledger(search, await trials.Tally(number), all);
        (seconds, timed) = (Math.Max(seconds, search.Seconds), clock.GetTimestamp());
        return new Agenda(ledger, options.Overrun);
    }

    /// <summary>Runs the clock, then a step. A step that fails may have half happened, so the ledger is then rebuilt.</summary>
    private async Task<T> Change<T>(Func<Agenda, Task<T>> step)
    {
        var agenda = await cached.Get();
        seconds += agenda.Ledger.Running.Any() ? clock.GetElapsedTime(timed).TotalSeconds : 0;
        timed = clock.GetTimestamp();
        try
        {
            return await step(agenda);
        }
        catch (Exception error)
        {
            fault = error.GetType() == typeof(AlmanacException) ? error.Message : fault;
            cached.Forget();
            throw;
        }
    }

    private async Task Review(Agenda agenda)
    {
        var ledger = agenda.Ledger;
        var (stopped, reason) = ledger.Search.Cancelling
            ? (ledger.Active.Concat(ledger.Paused), null)
            : (agenda.Overdue(seconds), "The budget ran out before it could end.");
        await Tell(ledger, stopped, trial => GrainOf(trial).Stop(TrialState.Cancelled, reason, scores: null));
        await Tell(ledger, ledger.Running, trial => GrainOf(trial).Direct(IsPaused(ledger) ? Directive.Suspend : Directive.Continue));
        if (ledger.Search is { State: SearchState.Running, Challenger: null } && !IsPaused(ledger))
        {
            await challenge.Tend(ledger.Search);
        }

        await Settle(agenda);
    }

    private async Task Tell(Ledger ledger, IEnumerable<TrialRecord> concerned, Func<TrialRecord, Task<TrialRecord>> call)
    {
        foreach (var some in concerned.ToList().Chunk(CallsAtOnce))
        {
            Array.ForEach(await Task.WhenAll(some.Select(call)), trial => Record(ledger, trial));
        }
    }

    private void Record(Ledger ledger, TrialRecord trial)
    {
        if (ledger.Update(trial) && trial is { HasEnded: true, IsRefit: false })
        {
            metrics.TrialEnded(trial);
        }
    }

    /// <summary>Lets go of what is no longer needed, and ends the search once nothing is open and nothing more will start.</summary>
    private async Task Settle(Agenda agenda)
    {
        var (ledger, metric) = (agenda.Ledger, agenda.Ledger.Search.Setup.Metric);
        await Tell(ledger, agenda.Prunable(seconds), trial => GrainOf(trial).Stop(TrialState.Pruned, null, trial.Progress.Best(metric)));
        await DropBeaten(ledger);
        if (ledger.Search.State == SearchState.Running && ledger.Active.Count + ledger.Paused.Count == 0
            && agenda.Startable(network: false, seconds) + agenda.Startable(network: true, seconds) == 0)
        {
            await End(ledger, agenda.Counts);
        }
    }

    /// <summary>The outcome is stored first, since it is made from weights that the later steps drop. Each step can be repeated.</summary>
    private async Task End(Ledger ledger, TrialCounts counts)
    {
        if (ledger is { Search.Outcome: null, Pool.Best: not null })
        {
            var isWhole = counts.Done == counts.Planned && ledger.Pool.Kept.All(trial => !trial.Scores!.IsCutShort);
            await Save(ledger, ledger.Search with { Outcome = await new Verdict(ledger).Outcome(blobs, isWhole) });
        }

        var search = ledger.Search;
        if (search.Outcome is { } outcome)
        {
            ledger.Pool.KeepOnly(outcome.Winner);
            await DropBeaten(ledger);
            if (await challenge.Make(search) is not { } ruling)
            {
                return;
            }

            await Task.WhenAll(ledger.Refits.Select(refit => GrainOf(refit).DropWeights()));
            search = ruling.Note is { } note ? search with { Outcome = outcome with { Notes = [.. outcome.Notes, note] } } : search;
        }

        await challenge.Close(search);
        var state = search.Cancelling ? SearchState.Cancelled : search.Outcome is null ? SearchState.Failed : SearchState.Done;
        await Save(ledger, search with { State = state, EndedAt = clock.GetUtcNow() });
        ended.TrySetResult();
    }

    private async Task DropBeaten(Ledger ledger)
    {
        while (ledger.Pool.Beaten.TryDequeue(out var beaten))
        {
            await GrainFactory.Trial(ledger.Search.Number, beaten).DropWeights();
        }
    }

    private async Task Save(Ledger ledger, SearchRecord search)
    {
        search = search with { Revision = search.Revision + 1, Seconds = seconds };
        await searches.Write(search);
        ledger.Search = search;
    }

    private ITrialGrain GrainOf(TrialRecord trial) => GrainFactory.Trial(trial.Search, trial.Number);

    private bool IsPaused(Ledger ledger) =>
        ledger.Search.Settings.PauseWhenUnwatched && (watched is not { } last || clock.GetElapsedTime(last) > options.Patience);

    private Demand DemandOf(Agenda agenda) => new SearchView(agenda, seconds, IsPaused(agenda.Ledger)).Demand;

    private Task<SearchStatus> Describe(Agenda agenda) =>
        new SearchView(agenda, seconds, IsPaused(agenda.Ledger)).Status(trials, challenge.Defence);
}
