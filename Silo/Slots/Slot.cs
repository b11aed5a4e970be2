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
/// <param name="ranOutOfMemory">Told the device on which a trial did.</param>
internal sealed partial class Slot(SlotAddress address, SlotServices services, Action<string> ranOutOfMemory)
{
    /// <summary>Pauses double up to this power of two of a tick: about a minute.</summary>
    private const int LongestPause = 7;

    /// <summary>Running out of memory is ordinary until batches are in this many pieces.</summary>
    private const int OrdinaryAccumulation = 4;

    private readonly ILogger logger = services.Logger;
    private volatile TrainerProcess? trainer;
    private volatile Lease? current;
    private volatile bool memoryIsWanted;

    public SlotInfo Info => current?.Trial is { } trial
        ? new SlotInfo(address.Device, SearchId.Format(trial.Search), trial.Number, trainer?.Id)
        : new SlotInfo(address.Device, null, null, trainer?.Id);

    public TrainerProcess? Working => trainer is { HasJob: true } working ? working : null;

    /// <param name="stopping">Hands the trial back at its checkpoint, and ends the loop.</param>
    /// <param name="abort">There is no more time for that.</param>
    public async Task Run(CancellationToken stopping, CancellationToken abort)
    {
        // A broken machine is always the first to be free, and would use up the attempts of every trial in the queue.
        var crashes = 0;
        while (!stopping.IsCancellationRequested)
        {
            var pause = TimeSpan.Zero;
            try
            {
                if ((current = await services.Grains.Scheduler.Take(address).WaitAsync(abort)) is { } lease)
                {
                    var ending = await new Attempt(lease, address.Device, services).Run(StartTrainer, stopping, abort);
                    if (ending == Ending.OutOfMemory)
                    {
                        ranOutOfMemory(address.Device);
                    }

                    var crashed = ending == Ending.Crashed || ending == Ending.OutOfMemory
                        && lease.Trial.Accumulation > OrdinaryAccumulation;
                    crashes = crashed ? Math.Min(crashes + 1, LongestPause) : ending == Ending.Done ? 0 : crashes;
                    pause = crashed ? services.Scheduling.Value.Tick * (1 << crashes) : pause;
                }
            }
            catch (Exception error)
            {
                // A lease that we may hold lapses by itself, and its trial goes back to the queue.
                LogInterrupted(address.Index, error.Message);
                pause = services.Scheduling.Value.Tick;
            }

            current = null;
            if (memoryIsWanted)
            {
                memoryIsWanted = false;
                trainer?.Kill();
            }

            await Task.Delay(pause, services.Clock, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        trainer?.Dispose();
    }

    /// <summary>If the slot is on this GPU, ends its trainer once it has no job. libtorch would keep its peak memory for ever.</summary>
    public void FreeMemoryOn(string device)
    {
        if (address.IsGpu && address.Device == device)
        {
            memoryIsWanted = true;
        }
    }

    /// <summary>The slot's trainer, a new one unless the last is alive.</summary>
    public TrainerProcess StartTrainer()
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
