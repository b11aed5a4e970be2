using System.Numerics;
using Almanac.Grains;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Silo.Trainer;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Slots;

/// <summary>One lease from start to report: feeds the trainer, stores what it hands over, and keeps the lease alive.</summary>
internal sealed partial class Attempt(Lease lease, string device, SlotServices services)
{
    /// <summary>A learning curve travels with every renewal, so it is thinned to about this many points.</summary>
    private const int CurvePoints = 200;

    /// <summary>A trainer may be deep in one long call, so a cancelled one is soon killed.</summary>
    private static readonly TimeSpan AbandonTime = TimeSpan.FromSeconds(0.25);

    private static readonly TrainerOutcome HandedBack = new(Ending.Suspended);

    private readonly ILogger logger = services.Logger;
    private readonly string search = SearchId.Format(lease.Trial.Search);
    private readonly ITrialGrain trial = services.Grains.Trial(lease.Trial.Search, lease.Trial.Number);
    private readonly long started = services.Clock.GetTimestamp();
    private readonly TaskCompletionSource<Directive> stop = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource abandoned = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile IReadOnlyList<EpochScore> curve = lease.Trial.Progress.Curve;

    private TrialProgress Progress => new(curve, lease.Trial.Progress.Seconds + services.Clock.GetElapsedTime(started).TotalSeconds);

    private TimeSpan Tick => services.Scheduling.Value.Tick;

    /// <param name="liveTrainer">Gives the slot's trainer, starting one if need be.</param>
    public async Task<Ending> Run(Func<TrainerProcess> liveTrainer, CancellationToken stopping, CancellationToken abort)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(abort);
        using var handBack = stopping.Register(() => stop.TrySetResult(Directive.Suspend));
        var renewing = KeepLease(ended.Token);
        try
        {
            var (outcome, modelFile) = stop.Task.IsCompleted ? (HandedBack, []) : await Train(liveTrainer);
            if (outcome.Ending is Ending.Crashed or Ending.OutOfMemory)
            {
                LogAttemptLost(search, lease.Trial.Number, outcome.Reason);
            }

            await Report(outcome, modelFile, abort);
            return outcome.Ending;
        }
        finally
        {
            await ended.CancelAsync();
            await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<(TrainerOutcome, byte[])> Train(Func<TrainerProcess> liveTrainer)
    {
        try
        {
            var checkpoint = lease.Trial.Checkpoint is { } hash ? await services.Blobs.Get(hash) : null;
            var inputs = await Task.WhenAll(lease.Trial.Inputs.Select(input => services.Blobs.Get(input.Weights)));
            var trainer = liveTrainer();
            var snapshot = trainer.Snapshot == lease.Snapshot ? null : await services.Snapshots.Get(lease.Snapshot);
            return await Oversee(trainer, SendJob(trainer, snapshot, inputs, checkpoint));
        }
        catch (UnavailableException error)
        {
            LogCallFailed(search, lease.Trial.Number, error.Message);
            await Task.Delay(Tick, services.Clock);
            return (HandedBack, []);
        }
        catch (Exception error)
        {
            // This silo cannot read a blob or start a process. Another may.
            return (new TrainerOutcome(Ending.Crashed, Reason: error.Message), []);
        }
    }

    private async Task SendJob(TrainerProcess trainer, byte[]? snapshot, byte[][] inputs, byte[]? checkpoint)
    {
        trainer.HasJob = true;
        if (snapshot is not null)
        {
            await trainer.Send(new TrainerMessage { Snapshot = trainer.Snapshot = lease.Snapshot }, snapshot);
        }

        foreach (var input in inputs)
        {
            await trainer.Send(new TrainerMessage { IsInput = true }, input);
        }

        var job = new TrainerJob(lease, Devices.AsTrainerSeesIt(device), services.Options.Value.CheckpointEvery.TotalSeconds);
        await trainer.Send(new TrainerMessage { Job = job }, checkpoint);
    }

    private async Task<(TrainerOutcome, byte[])> Oversee(TrainerProcess trainer, Task sending)
    {
        var listening = Listen(trainer);
        if (await Task.WhenAny(listening, stop.Task) != listening)
        {
            var directive = await stop.Task;
            var grace = directive == Directive.Abandon ? AbandonTime : services.Options.Value.SuspendTime;
            sending = PassOn(sending, directive);

            // A silo that is stopping need not wait for the checkpoint of a trial that turns out to have been cancelled.
            Task over = directive == Directive.Abandon ? listening : Task.WhenAny(listening, abandoned.Task);
            await over.WaitAsync(grace, services.Clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!listening.IsCompleted)
            {
                trainer.Kill(HandedBack);
            }
        }

        var (outcome, modelFile) = await listening;
        await sending;
        trainer.HasJob = false;
        if (outcome.Ending is Ending.Crashed or Ending.OutOfMemory)
        {
            // Only a new process gets a device's memory back.
            trainer.Kill();
        }

        return (outcome, modelFile);

        async Task PassOn(Task job, Directive directive)
        {
            await job;
            await trainer.Send(new TrainerMessage { Directive = directive });
        }
    }

    private async Task<(TrainerOutcome, byte[])> Listen(TrainerProcess trainer)
    {
        while (await trainer.Receive() is var (message, payload))
        {
            if (message.Outcome is { } outcome)
            {
                return (outcome, payload);
            }

            if (message.Epoch is { } epoch)
            {
                var every = Math.Max(1, (int)BitOperations.RoundUpToPowerOf2((uint)(epoch.Epoch / CurvePoints)));
                curve = [.. curve.Where(point => point.Epoch < epoch.Epoch && point.Epoch % every == 0), epoch];
            }
            else if (message.IsCheckpoint)
            {
                var progress = Progress;
                await Try(async () => await trial.SaveCheckpoint(lease.Trial.Attempt, await services.Blobs.Put(payload), progress));
            }
        }

        return (await trainer.CauseOfDeath(), []);
    }

    private async Task KeepLease(CancellationToken ended)
    {
        using var timer = new PeriodicTimer(Tick, services.Clock);
        using var stopTimer = ended.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            await Try(async () =>
            {
                if (await trial.Renew(lease.Trial.Attempt, Progress) is var directive and not Directive.Continue)
                {
                    stop.TrySetResult(directive);
                    if (directive == Directive.Abandon)
                    {
                        abandoned.TrySetResult();
                    }
                }
            }).WaitAsync(ended);
        }
    }

    private async Task Report(TrainerOutcome outcome, byte[] modelFile, CancellationToken abort)
    {
        while (!await Try(Send).WaitAsync(abort))
        {
            await Task.Delay(Tick, services.Clock, abort);
        }

        async Task Send()
        {
            var report = new TrialReport(lease.Trial.Number, lease.Trial.Attempt, outcome.Ending, Progress)
            {
                Scores = outcome.Scores,
                Reason = outcome.Reason,
                Method = outcome.Method,
            };
            try
            {
                report = report with { Weights = modelFile.Length == 0 ? null : await services.Blobs.Put(modelFile) };
            }
            catch (Exception error) when (error is not UnavailableException)
            {
                report = report with { Ending = Ending.Crashed, Reason = $"Its model could not be stored: {error.Message}" };
            }

            await services.Grains.Report(lease.Trial.Search, report);
        }
    }

    /// <summary>Training goes on while the cluster or its database is out of reach.</summary>
    private async Task<bool> Try(Func<Task> call)
    {
        try
        {
            await call();
            return true;
        }
        catch (NotFoundException)
        {
            // Its search has been deleted, so nobody will ever tell it to stop, or take its report.
            stop.TrySetResult(Directive.Abandon);
            return true;
        }
        catch (Exception error)
        {
            LogCallFailed(search, lease.Trial.Number, error.Message);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Trial {Trial} of {Search} could not reach the cluster: {Cause}")]
    private partial void LogCallFailed(string search, int trial, string cause);

    [LoggerMessage(LogLevel.Warning, "Trial {Trial} of {Search} lost its trainer process: {Cause}")]
    private partial void LogAttemptLost(string search, int trial, string? cause);
}
