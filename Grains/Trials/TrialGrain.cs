using System.Globalization;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Storage;
using Microsoft.Extensions.Options;

namespace Almanac.Grains.Trials;

[OnServingSilos]
[GrainType("trial")]
internal sealed class TrialGrain : Grain, ITrialGrain
{
    private const int MostCrashes = 3;
    private const int MostAccumulation = 64;

    private readonly ITrialStore store;
    private readonly IClusterMembershipService membership;
    private readonly TimeProvider clock;
    private readonly TimeSpan leaseTime;
    private readonly Cached<TrialRecord?> record;

    // Renewals are not stored: a new activation gives the holder a whole lease time to call again.
    private long renewed;
    private TrialProgress? live;
    private Directive wish;
    private AlmanacException? fault;

    public TrialGrain(ITrialStore store, IClusterMembershipService membership, TimeProvider clock, IOptions<SchedulingOptions> options)
    {
        (this.store, this.membership, this.clock, leaseTime) = (store, membership, clock, options.Value.LeaseTime);
        renewed = clock.GetTimestamp();
        record = new(() =>
        {
            var number = (int)this.GetPrimaryKeyLong(out var search);
            return store.Read(long.Parse(search!, CultureInfo.InvariantCulture), number);
        });
    }

    public async Task<TrialRecord?> Lease(TrialRecord trial, SlotAddress slot)
    {
        trial = await record.Get() ?? trial;
        if (trial.State is not (TrialState.Waiting or TrialState.Paused))
        {
            return null;
        }

        trial = await Write(trial with { State = TrialState.Running, Attempt = trial.Attempt + 1, Holder = slot });
        (renewed, live, wish) = (clock.GetTimestamp(), null, Directive.Continue);
        return trial;
    }

    public async Task<Directive> Renew(int attempt, TrialProgress progress)
    {
        if (!Holds(await Require(), attempt))
        {
            return Directive.Abandon;
        }

        (renewed, live) = (clock.GetTimestamp(), progress);
        return wish;
    }

    public async Task SaveCheckpoint(int attempt, string checkpoint, TrialProgress progress)
    {
        if (await Require() is var trial && Holds(trial, attempt))
        {
            await Write(trial with { Checkpoint = checkpoint, Progress = progress });
        }
    }

    public async Task<TrialRecord> Direct(Directive directive)
    {
        var trial = await Require();
        wish = directive;
        if (Interlocked.Exchange(ref fault, null) is { } unreported)
        {
            throw unreported;
        }

        if (trial.State != TrialState.Running)
        {
            return trial;
        }

        return HasLapsed(trial) ? await Write(trial with { State = TrialState.Waiting }) : trial with { Progress = live ?? trial.Progress };
    }

    public async Task<TrialProgress> Progress() =>
        await Require() is var trial && trial.State == TrialState.Running ? live ?? trial.Progress : trial.Progress;

    public async Task<TrialRecord> End(TrialReport report)
    {
        var trial = await Require();
        try
        {
            return Holds(trial, report.Attempt) ? await Write(After(trial, report)) : trial;
        }
        catch (AlmanacException error) when (error is not UnavailableException)
        {
            // The slot only retries; through the search, this reaches whoever watches it.
            fault = error;
            throw;
        }
    }

    public async Task<TrialRecord> Stop(TrialState state, string? reason, TrialScores? scores) =>
        await Require() is var trial && trial.HasEnded ? trial : await Write(trial with
        {
            State = state,
            Reason = reason,
            Scores = scores,
            Progress = trial.State == TrialState.Running ? live ?? trial.Progress : trial.Progress,
        });

    public async Task DropWeights() => await Write(await Require() with { Weights = null });

    private static bool Holds(TrialRecord trial, int attempt) => trial.State == TrialState.Running && trial.Attempt == attempt;

    // A trial that goes back to waiting keeps the progress of its checkpoint, which is where it will start again.
    private static TrialRecord After(TrialRecord trial, TrialReport report) => report.Ending switch
    {
        Ending.Done => trial with
        {
            State = TrialState.Done,
            Progress = report.Progress,
            Scores = report.Scores,
            Weights = report.Weights,
            Method = report.Method,
        },
        Ending.Paused => trial with { State = TrialState.Paused, Progress = report.Progress },
        Ending.Suspended => trial with { State = TrialState.Waiting },
        Ending.Crashed when trial.Crashes + 1 < MostCrashes =>
            trial with { State = TrialState.Waiting, Crashes = trial.Crashes + 1, CrashedOn = trial.Holder?.Silo },
        Ending.Crashed => Fail(trial, report, $"Its trainer process died {MostCrashes} times. {report.Reason}"),
        Ending.OutOfMemory when trial.Accumulation < MostAccumulation =>
            trial with { State = TrialState.Waiting, Accumulation = trial.Accumulation * 2 },
        Ending.OutOfMemory => Fail(trial, report, $"Out of memory, even with each batch in {MostAccumulation} pieces. {report.Reason}"),
        Ending.OutOfTime => trial with { State = TrialState.Cancelled, Progress = report.Progress, Reason = report.Reason },
        _ => Fail(trial, report, report.Reason),
    };

    private static TrialRecord Fail(TrialRecord trial, TrialReport report, string? reason) =>
        trial with { State = TrialState.Failed, Progress = report.Progress, Reason = reason };

    // An embedded silo has a new address each time it starts, so a dead process's leases are void at once.
    private bool HasLapsed(TrialRecord trial) =>
        clock.GetElapsedTime(renewed) > leaseTime
        || membership.CurrentSnapshot.GetSiloStatus(
            SiloAddress.FromParsableString(trial.Holder!.Silo)) is SiloStatus.Dead or SiloStatus.None;

    private async Task<TrialRecord> Write(TrialRecord trial)
    {
        trial = trial with
        {
            Revision = trial.Revision + 1,
            Holder = trial.State == TrialState.Running ? trial.Holder : null,
            Checkpoint = trial.HasEnded ? null : trial.Checkpoint,
            StartedAt = trial.StartedAt ?? (trial.State == TrialState.Running ? clock.GetUtcNow() : null),
            EndedAt = trial.HasEnded ? trial.EndedAt ?? clock.GetUtcNow() : null,
        };
        await record.Set(trial, next => store.Write(next!));
        if (trial.HasEnded)
        {
            DeactivateOnIdle();
        }

        return trial;
    }

    private async Task<TrialRecord> Require() => await record.Get() ?? throw new NotFoundException("There is no such trial.");
}
