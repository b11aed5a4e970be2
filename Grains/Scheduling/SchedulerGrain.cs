using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Concurrency;

namespace Almanac.Grains.Scheduling;

/// <summary>Reentrant, so that a slow search holds up only the slots that were promised to it.</summary>
[Reentrant]
[OnServingSilos]
[GrainType("scheduler")]
internal sealed partial class SchedulerGrain(
    ISearchStore store, ServingSilos serving, TimeProvider clock, IOptions<SchedulingOptions> options, ILogger<SchedulerGrain> logger)
    : Grain, ISchedulerGrain
{
    private const int TicksBetweenScans = 10;

    private readonly FairShare shares = new();
    private readonly List<FreeSlot> free = [];
    private readonly HashSet<long> ticking = [];
    private readonly Dictionary<string, (SiloInfo Silo, long Heard)> silos = [];
    private long ticks;

    private IEnumerable<SlotInfo> Slots => silos.Values.SelectMany(entry => entry.Silo.Slots);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(Tick, new GrainTimerCreationOptions(TimeSpan.Zero, options.Value.Tick) { Interleave = true });
        return Task.CompletedTask;
    }

    public async Task<Lease?> Take(SlotAddress slot)
    {
        var waiting = new FreeSlot(slot, new TaskCompletionSource<Claim?>());
        free.Add(waiting);
        Match();
        if (!waiting.Claim.Task.IsCompleted)
        {
            await Task.WhenAny(waiting.Claim.Task, Task.Delay(Timeouts.LongPoll, clock));
        }

        if (free.Remove(waiting) || await waiting.Claim.Task is not { } claim)
        {
            return null;
        }

        Issued? issued = null;
        try
        {
            issued = await GrainFactory.Search(claim.Search).Issue(slot, claim.Network);
            return issued.Lease;
        }
        finally
        {
            shares.Settle(claim, issued?.Demand);
            Match();
        }
    }

    public Task<QueueDepth> Announce(SiloInfo silo)
    {
        silos[silo.Address] = (silo, clock.GetTimestamp());
        return Task.FromResult(shares.Depth(Slots.Any(slot => slot.Device != SlotAddress.Cpu)));
    }

    public Task Leave(string silo)
    {
        silos.Remove(silo);
        foreach (var waiting in free.FindAll(waiting => waiting.Slot.Silo == silo))
        {
            Release(waiting, claim: null);
        }

        return Task.CompletedTask;
    }

    public Task Update(Demand demand)
    {
        shares.Update(demand);
        Match();
        return Task.CompletedTask;
    }

    public Task<SiloInfo[]> Silos() =>
        Task.FromResult(silos.Values.Select(entry => entry.Silo).OrderBy(silo => silo.Name, StringComparer.Ordinal).ToArray());

    public Task<string?> WhyWaiting(long search) =>
        Task.FromResult(shares.WhyWaiting(search, [.. Slots]));

    // GPUs choose first, so a network goes to a CPU only when no GPU is free.
    private void Match()
    {
        foreach (var gpu in (ReadOnlySpan<bool>)[true, false])
        {
            while (free.Find(waiting => waiting.Slot.IsGpu == gpu) is { } waiting && shares.Claim(gpu) is { } claim)
            {
                Release(waiting, claim);
            }
        }
    }

    private void Release(FreeSlot waiting, Claim? claim)
    {
        free.Remove(waiting);
        waiting.Claim.SetResult(claim);
    }

    private async Task Tick()
    {
        if (serving.AreElsewhere)
        {
            DeactivateOnIdle();
            return;
        }

        foreach (var (address, _) in silos.Where(entry => clock.GetElapsedTime(entry.Value.Heard) > options.Value.LeaseTime).ToList())
        {
            silos.Remove(address);
        }

        // The store knows the searches that began before this activation, or whose first update was lost.
        var stored = ticks++ % TicksBetweenScans == 0 ? await Unfinished() : [];
        foreach (var search in shares.Searches.Union(stored).Where(ticking.Add).ToList())
        {
            Tick(search).Ignore();
        }
    }

    private async Task<long[]> Unfinished()
    {
        try
        {
            return await store.ListUnfinished();
        }
        catch (UnavailableException error)
        {
            LogScanFailed(error.Message);
            return [];
        }
    }

    private async Task Tick(long search)
    {
        try
        {
            await Update(await GrainFactory.Search(search).Tick());
        }
        catch (NotFoundException)
        {
            await Update(new Demand(search, HasEnded: true));
        }
        catch (Exception error)
        {
            LogTickFailed(SearchId.Format(search), error.Message);
        }
        finally
        {
            ticking.Remove(search);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Search {Search} did not answer, and will be asked again: {Cause}")]
    private partial void LogTickFailed(string search, string cause);

    [LoggerMessage(LogLevel.Warning, "The unfinished searches could not be listed: {Cause}")]
    private partial void LogScanFailed(string cause);

    private sealed record FreeSlot(SlotAddress Slot, TaskCompletionSource<Claim?> Claim);
}
