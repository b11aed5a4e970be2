using System.Diagnostics.Metrics;
using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Slots;

/// <summary>Runs a silo's slots and tells the scheduler of them, which also wakes it after a restart.</summary>
internal sealed partial class SlotPool(SlotServices services, ILocalSiloDetails silo, IMeterFactory meters, ILogger<SlotPool> logger)
    : IHostedLifecycleService, IDisposable
{
    private readonly CancellationTokenSource stopping = new(), abort = new();
    private readonly string address = silo.SiloAddress.ToParsableString();
    private Slot[] slots = [];
    private QueueDepth queue = new(0, 0);
    private Task running = Task.CompletedTask, ticking = Task.CompletedTask;

    // The first trainer starts beside the silo, so that the first trial need not wait for it.
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        slots = [.. services.Options.Value.Devices.Select((device, index) => new Slot(new(address, index, device), services, FreeMemory))];
        slots.FirstOrDefault()?.StartTrainer();
        return Task.CompletedTask;
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        Publish(meters.Create(nameof(Almanac)));
        await Announce();
        var watch = new TrainerWatch(services.Options.Value, services.Scheduling.Value.Tick);
        ticking = Task.WhenAll(
            EveryTick(Announce), EveryTick(() => Task.Run(() => watch.Check(slots.Select(slot => slot.Working).OfType<TrainerProcess>()))));
        running = Task.WhenAll(slots.Select(slot => Task.Run(() => slot.Run(stopping.Token, abort.Token), CancellationToken.None)));
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        using var outOfTime = cancellationToken.Register(abort.Cancel);
        await ticking.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await services.Grains.Scheduler.Leave(address).WaitAsync(abort.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await running;
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // The web server stops before the slots do, and its open requests must not use up the time for their checkpoints.
    public Task StoppingAsync(CancellationToken cancellationToken) => stopping.CancelAsync();

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose()
    {
        stopping.Dispose();
        abort.Dispose();
    }

    // Every silo repeats the cluster's queue depth, so an autoscaler need not know where the scheduler lives.
    private void Publish(Meter meter)
    {
        meter.CreateObservableGauge("almanac.slots", () => slots.Length, "{slot}", "This silo's slots.");
        meter.CreateObservableGauge(
            "almanac.slots.busy", () =>
                slots.Count(slot => slot.Info.Search is not null), "{slot}", "This silo's slots that hold a trial.");
        meter.CreateObservableGauge(
            "almanac.queue.depth",
            () => new[] { Depth("cpu", queue.CpuOnly), Depth("network", queue.Networks) },
            "{trial}",
            "The whole cluster's trials that wait only for a slot.");

        static Measurement<long> Depth(string name, long trials) => new(trials, KeyValuePair.Create<string, object?>("queue", name));
    }

    private void FreeMemory(string device) => Array.ForEach(slots, slot => slot.FreeMemoryOn(device));

    private async Task EveryTick(Func<Task> step)
    {
        using var timer = new PeriodicTimer(services.Scheduling.Value.Tick, services.Clock);
        while (await timer.WaitForNextTickAsync(stopping.Token))
        {
            await step().WaitAsync(stopping.Token);
        }
    }

    private async Task Announce()
    {
        try
        {
            queue = await services.Grains.Scheduler.Announce(
                new SiloInfo(silo.Name, address, services.Options.Value.Roles, [.. slots.Select(slot => slot.Info)]));
        }
        catch (Exception error)
        {
            LogUnheard(error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The scheduler could not be reached: {Cause}")]
    private partial void LogUnheard(string cause);
}
