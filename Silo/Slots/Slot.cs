using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Almanac.Silo.Slots;

/// <summary>What every slot of a silo works with.</summary>
internal sealed record SlotServices(
    IGrainFactory Grains,
    IBlobStore Blobs,
    SnapshotCache Snapshots,
    TimeProvider Clock,
    IOptions<SlotOptions> Options,
    IOptions<SchedulingOptions> Scheduling,
    ILogger<Slot> Logger);

/// <summary>Asks the scheduler for one trial after another, and runs each in its child process.</summary>
internal sealed partial class Slot(SlotAddress address, SlotServices services)
{
    private readonly ILogger logger = services.Logger;
    private volatile TrainerProcess? trainer;
    private volatile Lease? current;

    public SlotInfo Info => current?.Trial is { } trial
        ? new SlotInfo(address.Device, SearchId.Format(trial.Search), trial.Number, trainer?.Id)
        : new SlotInfo(address.Device, null, null, trainer?.Id);

    /// <param name="stopping">Hands the trial back at its checkpoint, and ends the loop.</param>
    /// <param name="abort">There is no more time for that.</param>
    public async Task Run(CancellationToken stopping, CancellationToken abort)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                if ((current = await services.Grains.Scheduler.Take(address).WaitAsync(abort)) is { } lease)
                {
                    await new Attempt(lease, address.Device, LiveTrainer(), services).Run(stopping, abort);
                }
            }
            catch (Exception error)
            {
                // A lease that we may hold lapses by itself, and its trial goes back to the queue.
                LogInterrupted(address.Index, error.Message);
                await Task.Delay(services.Scheduling.Value.Tick, services.Clock, stopping)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            finally
            {
                current = null;
            }
        }

        trainer?.Dispose();
    }

    private TrainerProcess LiveTrainer()
    {
        if (trainer is { IsAlive: false } dead)
        {
            trainer = null;
            dead.Dispose();
        }

        return trainer ??= new TrainerProcess(address.Device, logger);
    }

    [LoggerMessage(LogLevel.Warning, "Slot {Slot} was interrupted, and will ask for work again: {Cause}")]
    private partial void LogInterrupted(int slot, string cause);
}
