using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Slots;

/// <summary>Runs a silo's slots and tells the scheduler of them, which also wakes it after a restart.</summary>
internal sealed partial class SlotPool(SlotServices services, ILocalSiloDetails silo, ILogger<SlotPool> logger)
    : IHostedService, IDisposable
{
    private readonly CancellationTokenSource stopping = new(), abort = new();
    private readonly string address = silo.SiloAddress.ToParsableString();
    private Slot[] slots = [];
    private Task running = Task.CompletedTask, announcing = Task.CompletedTask;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        slots = [.. services.Options.Value.Devices.Select((device, index) => new Slot(new SlotAddress(address, index, device), services))];
        await Announce();
        announcing = KeepAnnouncing();
        running = Task.WhenAll(slots.Select(slot => Task.Run(() => slot.Run(stopping.Token, abort.Token), CancellationToken.None)));
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        using var outOfTime = cancellationToken.Register(abort.Cancel);
        await stopping.CancelAsync();
        await announcing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await services.Grains.Scheduler.Leave(address).WaitAsync(abort.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await running;
    }

    public void Dispose()
    {
        stopping.Dispose();
        abort.Dispose();
    }

    private async Task KeepAnnouncing()
    {
        using var timer = new PeriodicTimer(services.Scheduling.Value.Tick, services.Clock);
        while (await timer.WaitForNextTickAsync(stopping.Token))
        {
            await Announce().WaitAsync(stopping.Token);
        }
    }

    private async Task Announce()
    {
        try
        {
            await services.Grains.Scheduler.Announce(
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
