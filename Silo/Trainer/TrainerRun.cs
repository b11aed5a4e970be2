using System.Diagnostics;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Models.Ensembles;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Silo.Trainer;

/// <summary>One job inside the trainer process: keeps its clocks, and tells the slot what happens.</summary>
internal sealed class TrainerRun(TrainerJob job, IReadOnlyList<byte[]> inputs, byte[]? checkpoint, Stream output) : ITrialHost
{
    private readonly Stopwatch running = Stopwatch.StartNew(), sinceCheckpoint = Stopwatch.StartNew();
    private volatile Directive directive;
    private double scoringSeconds, tallyingSeconds;
    private bool pausing, cutShort;

    public double SecondsLeft => job.Lease.SecondsLeft - running.Elapsed.TotalSeconds ?? double.PositiveInfinity;

    public double Grace => job.Lease.Grace ?? double.PositiveInfinity;

    public void ExpectScoring(double seconds) => scoringSeconds = seconds;

    public void Direct(Directive wish) => directive = wish;

    public void Execute(Func<Protocol, Problem> prepare)
    {
        var trial = job.Lease.Trial;
        TrainerOutcome outcome = new(Ending.Suspended);
        byte[] modelFile = [];
        try
        {
            var spec = new TrialSpec(trial.Model, ConfigurationOf(trial), trial.Seed)
            {
                Device = job.Device,
                Accumulation = trial.Accumulation,
                Levels = job.Lease.Levels,
                Checkpoint = checkpoint,
            };
            var problem = prepare(job.Lease.Protocol);
            tallyingSeconds = trial.IsRefit ? 0 : TrialRunner.TallyingSeconds(problem.Shape);
            (outcome, modelFile) = (trial.IsRefit ? Refit(spec, problem) : Train(spec, problem))
                ?? (new TrainerOutcome(pausing ? Ending.Paused : Ending.Suspended), []);
        }
        catch (OperationCanceledException)
        {
            // Abandoned: the trial drops whatever the slot reports.
        }
        catch (Exception error)
        {
            outcome = Explain(error);
        }

        Send(new TrainerMessage { Outcome = outcome }, modelFile);
    }

    public TrainingSignal Poll() => directive switch
    {
        Directive.Abandon => throw new OperationCanceledException(),
        Directive.Suspend => TrainingSignal.Suspend,
        _ when IsOutOfTime() => TrainingSignal.Finish,
        _ when pausing => TrainingSignal.Suspend,
        _ when sinceCheckpoint.Elapsed.TotalSeconds >= job.CheckpointSeconds => TrainingSignal.Checkpoint,
        _ => TrainingSignal.Continue,
    };

    public void EpochEnded(int epoch, double trainingLoss, double? validation)
    {
        pausing = epoch >= job.Lease.PauseAfter;
        Send(new TrainerMessage { Epoch = new(epoch, double.IsFinite(trainingLoss) ? trainingLoss : null, validation) }, []);
    }

    public void SaveCheckpoint(byte[] checkpoint)
    {
        Send(new TrainerMessage { IsCheckpoint = true }, checkpoint);
        sinceCheckpoint.Restart();
    }

    /// <summary>libtorch reports a failed allocation only in words, followed by a native stack trace.</summary>
    internal static TrainerOutcome Explain(Exception error)
    {
        var firstLine = error.Message.Split('\n', 2)[0];
        string[] allocationFailures =
            ["out of memory", "can't allocate memory", "not enough memory", "ALLOC_FAILED", "ALLOCATION_FAILED", "bad_alloc"];
        if (error is OutOfMemoryException || allocationFailures.Any(words => firstLine.Contains(words, StringComparison.OrdinalIgnoreCase)))
        {
            return new TrainerOutcome(Ending.OutOfMemory, Reason: firstLine);
        }

        if (error is TrialFailedException or AlmanacException or OutOfTimeException)
        {
            return new TrainerOutcome(error is OutOfTimeException ? Ending.OutOfTime : Ending.Failed, Reason: error.Message);
        }

        // Not the configuration's fault, as far as we know: a broken device or library may work in a new process.
        Console.Error.WriteLine(error);
        return new TrainerOutcome(Ending.Crashed, Reason: $"{error.GetType().Name}: {firstLine}");
    }

    /// <summary>A trial may have waited across an upgrade that gave its model another parameter.</summary>
    private static Configuration ConfigurationOf(TrialRecord trial) =>
        trial.Model == Ensemble.Name ? Configuration.Empty : Catalogue.Find(trial.Model).AsFitted(new(trial.Parameters));

    private bool IsOutOfTime()
    {
        var late = SecondsLeft <= scoringSeconds + tallyingSeconds;
        cutShort |= late;
        return late;
    }

    private (TrainerOutcome, byte[])? Train(TrialSpec spec, Problem problem)
    {
        var result = spec.Model == Ensemble.Name
            ? EnsembleTrial.Run(new Trial(spec, problem, this), inputs)
            : RepeatedTrial.Run(spec, job.Lease.Repeats, problem, this);
        if (result is null)
        {
            return null;
        }

        var scores = new TrialScores(result.Validation, result.Test, Metrics.Loss(problem.Metric, result.Validation), result.Epochs)
        {
            TestLoss = Metrics.Loss(problem.Metric, result.Test),
            Breakdown = result.Breakdown,
            Deviation = result.Deviation,
            IsCutShort = cutShort,
            ValidationSpans = result.ValidationSpans,
            Members = result.Members is []
                ? null
                : [.. result.Members.Select(member => job.Lease.Trial.Inputs[member.Candidate].As(member.Share))],
        };
        return (new(Ending.Done, scores), (scores.Loss ?? double.MaxValue) > job.Lease.LossToBeat ? [] : result.ModelFile);
    }

    private (TrainerOutcome, byte[])? Refit(TrialSpec spec, Problem problem) =>
        job.Lease.Trial.Inputs[0] is var scored
            && Refitting.Run(spec, inputs[0], scored.Epochs, scored.Seconds, problem, this) is { } refitted
            ? (new(Ending.Done, Method: refitted.Method), refitted.ModelFile)
            : null;

    private void Send(TrainerMessage message, byte[] payload)
    {
        output.Write(message.Frame(payload.Length));
        output.Write(payload);
    }
}
