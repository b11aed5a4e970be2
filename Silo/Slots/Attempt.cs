using Almanac.Grains;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Silo.Trainer;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Slots;

/// <summary>One lease from start to report: feeds the trainer, stores what it hands over, and keeps the lease alive.</summary>
internal sealed partial class Attempt(Lease lease, string device, TrainerProcess trainer, SlotServices services)
{
    /// <summary>Closed forms cannot be interrupted, so a cancelled trainer is soon killed.</summary>
    private static readonly TimeSpan AbandonTime = TimeSpan.FromSeconds(1);

    private readonly ILogger logger = services.Logger;
    private readonly ITrialGrain trial = services.Grains.Trial(lease.Trial.Search, lease.Trial.Number);
    private readonly long started = services.Clock.GetTimestamp();
    private readonly TaskCompletionSource<Directive> stop = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile IReadOnlyList<EpochScore> curve = lease.Trial.Progress.Curve;

    private TrialProgress Progress => new(curve, lease.Trial.Progress.Seconds + services.Clock.GetElapsedTime(started).TotalSeconds);

    private TimeSpan Tick => services.Scheduling.Value.Tick;

    public async Task Run(CancellationToken stopping, CancellationToken abort)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(abort);
        using var handBack = stopping.Register(() => stop.TrySetResult(Directive.Suspend));
        var renewing = KeepLease(ended.Token);
        try
        {
            var (outcome, modelFile) = stop.Task.IsCompleted ? (new TrainerOutcome(Ending.Suspended), []) : await Train();
            if (outcome.Ending is Ending.Crashed or Ending.OutOfMemory)
            {
                // Only a new process gets a device's memory back.
                trainer.Kill();
                LogTrainerLost(SearchId.Format(lease.Trial.Search), lease.Trial.Number, outcome.Reason);
            }

            await Report(outcome, modelFile, abort);
        }
        finally
        {
            await ended.CancelAsync();
            await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<(TrainerOutcome, byte[])> Train()
    {
        try
        {
            await SendJob();
        }
        catch (UnavailableException)
        {
            return (new TrainerOutcome(Ending.Suspended), []);
        }

        var listening = Listen();
        if (await Task.WhenAny(listening, stop.Task) != listening)
        {
            var directive = await stop.Task;
            await trainer.Send(new TrainerMessage { Directive = directive });
            var grace = directive == Directive.Abandon ? AbandonTime : services.Options.Value.SuspendTime;
            await ((Task)listening).WaitAsync(grace, services.Clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!listening.IsCompleted)
            {
                trainer.Kill();
                return await listening ?? (new TrainerOutcome(Ending.Suspended), []);
            }
        }

        return await listening ?? (new TrainerOutcome(Ending.Crashed, Reason: await trainer.CauseOfDeath()), []);
    }

    private async Task SendJob()
    {
        var checkpoint = lease.Trial.Checkpoint is { } hash ? await services.Blobs.Get(hash) : null;
        if (trainer.Snapshot != lease.Snapshot)
        {
            await trainer.Send(new TrainerMessage { Snapshot = lease.Snapshot }, await services.Snapshots.Get(lease.Snapshot));
            trainer.Snapshot = lease.Snapshot;
        }

        var job = new TrainerJob(lease, Devices.AsTrainerSeesIt(device), services.Options.Value.CheckpointEvery.TotalSeconds);
        await trainer.Send(new TrainerMessage { Job = job }, checkpoint);
    }

    /// <summary>The outcome and its model file, or null if the trainer dies first.</summary>
    private async Task<(TrainerOutcome, byte[])?> Listen()
    {
        while (await trainer.Receive() is var (message, payload))
        {
            if (message.Outcome is { } outcome)
            {
                return (outcome, payload);
            }

            if (message.Epoch is { } epoch)
            {
                curve = [.. curve.Take(epoch.Number - 1), epoch.Score];
            }
            else if (message.IsCheckpoint)
            {
                var progress = Progress;
                await Try(async () => await trial.SaveCheckpoint(lease.Trial.Attempt, await services.Blobs.Put(payload), progress));
            }
        }

        return null;
    }

    private async Task KeepLease(CancellationToken ended)
    {
        while (true)
        {
            await Task.Delay(Tick, services.Clock, ended);
            await Try(async () =>
            {
                if (await trial.Renew(lease.Trial.Attempt, Progress) is var directive and not Directive.Continue)
                {
                    stop.TrySetResult(directive);
                }
            }).WaitAsync(ended);
        }
    }

    private async Task Report(TrainerOutcome outcome, byte[] modelFile, CancellationToken abort)
    {
        var report = new TrialReport(lease.Trial.Number, lease.Trial.Attempt, outcome.Ending, Progress)
        {
            Scores = outcome.Scores,
            Reason = outcome.Reason,
        };
        while (!await Try(Send).WaitAsync(abort))
        {
            await Task.Delay(Tick, services.Clock, abort);
        }

        async Task Send() => await services.Grains.Search(lease.Trial.Search)
            .Report(modelFile.Length == 0 ? report : report with { Weights = await services.Blobs.Put(modelFile) });
    }

    /// <summary>Training goes on while the cluster or its database is out of reach.</summary>
    private async Task<bool> Try(Func<Task> call)
    {
        try
        {
            await call();
            return true;
        }
        catch (Exception error)
        {
            LogCallFailed(SearchId.Format(lease.Trial.Search), lease.Trial.Number, error.Message);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Trial {Trial} of {Search} could not reach the cluster: {Cause}")]
    private partial void LogCallFailed(string search, int trial, string cause);

    [LoggerMessage(LogLevel.Warning, "Trial {Trial} of {Search} lost its trainer process: {Cause}")]
    private partial void LogTrainerLost(string search, int trial, string? cause);
}
