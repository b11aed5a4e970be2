using Almanac.Models.Files;
using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>Trains any network by epochs. It resumes exactly, from between any two batches.</summary>
internal sealed class TrainingLoop : IDisposable
{
    /// <summary>After this many steps the code has been optimised, and forecasts are timed again.</summary>
    private const int WarmSteps = 32;

    private readonly Trial trial;
    private readonly NetworkForecaster network;
    private readonly Lesson lesson;
    private readonly Learner learner;
    private readonly ScoringClock clock;
    private readonly Tensor bestWeights;
    private Progress progress;
    private long stepsHere;

    public TrainingLoop(Trial trial, NetworkForecaster network)
    {
        (this.trial, this.network, clock) = (trial, network, new ScoringClock(trial, network));
        lesson = new Lesson(trial.Problem, trial.Source, trial.TrainingOrigins(network.FewestRows), Settings, trial.Spec.Seed);
        progress = new Progress(Progress.NewestVersion, Settings[TrainingParameters.LearningRate]);
        learner = new Learner(lesson, network);
        bestWeights = zeros_like(network.WeightSet.Flat).DetachFromDisposeScope();
    }

    private Configuration Settings => trial.Configuration;

    private IEnumerable<(string Name, Tensor Values)> Arrays => [("best", bestWeights), .. learner.State];

    private bool WouldCompareLatest => progress.Best is not null && Settings[TrainingParameters.KeepLatest];

    /// <summary>
    /// Leaves the network with the weights that scored best, or its latest if none have been scored. Null when suspended.
    /// </summary>
    public Fitted? Run()
    {
        if (trial.Spec.Checkpoint is { } checkpoint)
        {
            Resume(checkpoint);
        }
        else
        {
            learner.Start();
        }

        EstimateScoring();
        var stop = default(TrainingSignal?);
        while (stop is null
            && progress.Epochs < Settings[TrainingParameters.Epochs]
            && progress.EpochsSinceBest < Settings[TrainingParameters.Patience])
        {
            stop = RunEpoch();
        }

        return stop == TrainingSignal.Suspend ? null : Finish();
    }

    public void Dispose()
    {
        learner.Dispose();
        bestWeights.Dispose();
    }

    /// <summary>Runs what is left of the current epoch. Returns the signal that cut it short, if one did.</summary>
    private TrainingSignal? RunEpoch()
    {
        var (order, size) = (lesson.Shuffled(progress.Epochs), Settings[TrainingParameters.Batch]);
        for (var batches = TrainingParameters.EpochSteps(Settings, order.Length); progress.Batches < batches;)
        {
            if (Poll() is { } stop)
            {
                return stop;
            }

            var first = progress.Batches * size;
            Step(new ArraySegment<Origin>(order, first, Math.Min(size, order.Length - first)));
        }

        ReadLoss();
        if (!clock.CanValidate)
        {
            // Asked once more, the host sees for itself that time is up.
            clock.Reserve(withValidation: true);
            return Poll() ?? TrainingSignal.Finish;
        }

        EndEpoch();
        return null;
    }

    /// <summary>The host's signal to stop, or null to go on.</summary>
    private TrainingSignal? Poll()
    {
        var signal = trial.Host.Poll();
        if (signal is TrainingSignal.Checkpoint or TrainingSignal.Suspend)
        {
            ReadLoss();
            trial.Host.SaveCheckpoint(Archive.Pack(progress, Arrays.ToDictionary(a => a.Name, a => Placement.Store(a.Values))));
        }

        return signal is TrainingSignal.Suspend or TrainingSignal.Finish ? signal : null;
    }

    private void Step(ArraySegment<Origin> batch)
    {
        progress = progress with { Batches = progress.Batches + 1, Steps = progress.Steps + 1 };
        learner.Step(batch, progress.LearningRate, progress.Steps);

        // A GPU is left to run ahead until the next checkpoint or the end of the epoch.
        if (network.Placement.IsCpu)
        {
            ReadLoss();
        }

        if (++stepsHere == WarmSteps)
        {
            EstimateScoring();
        }
    }

    private void EstimateScoring()
    {
        clock.Sample();
        clock.Reserve(WouldCompareLatest);
    }

    private void ReadLoss()
    {
        progress = progress with { Loss = progress.Loss + learner.TakeLoss() };
        if (!double.IsFinite(progress.Loss))
        {
            throw new TrialFailedException(
                $"The loss became NaN or infinite in epoch {progress.Epochs + 1}, by batch {progress.Batches}. " +
                "A lower learning-rate or clip may help.");
        }
    }

    private void EndEpoch()
    {
        var (scores, meanLoss) = (learner.WithLatest(clock.Validate), progress.Loss / progress.Batches);
        var improved = KeepIfBest(scores);
        var sinceBest = improved ? 0 : progress.EpochsSinceBest + 1;
        var decays = Settings[TrainingParameters.Decay] switch
        {
            "exponential" => true,
            "plateau" => !improved && sinceBest % Settings[TrainingParameters.DecayPatience] == 0,
            _ => false,
        };
        progress = progress with
        {
            Epochs = progress.Epochs + 1,
            Batches = 0,
            Loss = 0,
            EpochsSinceBest = sinceBest,
            LearningRate = decays ? Decayed(progress.LearningRate) : progress.LearningRate,
        };
        clock.Reserve(WouldCompareLatest);
        trial.Host.EpochEnded(progress.Epochs, meanLoss, scores.GetValueOrDefault(trial.Problem.Metric));
    }

    private Fitted Finish()
    {
        if (progress.Batches > 0 && WouldCompareLatest && clock.CanValidate)
        {
            KeepIfBest(learner.WithLatest(clock.Validate));
        }

        if (progress.Steps > 0)
        {
            learner.Use(progress.Best is null ? learner.Latest : bestWeights);
        }

        network.Steps = progress.Best is null ? progress.Steps : progress.BestSteps;
        return new Fitted(network, progress.Epochs);
    }

    /// <param name="scores">Those of the latest weights.</param>
    private bool KeepIfBest(IReadOnlyDictionary<string, double?> scores)
    {
        var isBest = progress.Best is null || Ranking.IsBetter(trial.Problem, scores, progress.Best);
        if (isBest)
        {
            bestWeights.copy_(learner.Latest);
            progress = progress with { Best = scores, BestSteps = progress.Steps };
        }

        return isBest;
    }

    private double Decayed(double rate) =>
        Math.Max(rate * Settings[TrainingParameters.DecayRate], Math.Min(rate, Settings[TrainingParameters.DecayFloor]));

    private void Resume(byte[] checkpoint)
    {
        (progress, var stored) = Archive.Unpack<Progress>(checkpoint, "checkpoint", Progress.NewestVersion);
        foreach (var (name, values) in Arrays)
        {
            Placement.Restore(StoredArray.Find(stored, name, values.shape), values);
        }

        network.WeightSet.Changed();
    }
}
