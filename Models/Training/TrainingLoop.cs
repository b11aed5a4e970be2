using Almanac.Models.Files;
using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>Trains any network. All randomness follows from the seed, the epoch and the step, so it resumes exactly.</summary>
internal sealed class TrainingLoop : IDisposable
{
    private const int StartKey = 0, ShuffleKey = 1, DropoutKey = 2;

    private readonly Trial trial;
    private readonly NetworkForecaster network;
    private readonly Origin[] origins;
    private readonly Noise noise;
    private readonly BatchLoss loss;
    private readonly Optimizer optimizer;
    private readonly Tensor bestWeights;
    private Progress progress;

    public TrainingLoop(Trial trial, NetworkForecaster network)
    {
        (this.trial, this.network, origins) = (trial, network, trial.TrainingOrigins(network.Lookback));
        (noise, loss) = (new Noise((ulong)trial.Spec.Seed), new BatchLoss(trial, network));
        progress = new Progress(Progress.NewestVersion, Settings[TrainingParameters.LearningRate]);
        optimizer = new Optimizer(network.WeightSet, Settings);
        bestWeights = zeros_like(Weights).DetachFromDisposeScope();
    }

    private Configuration Settings => trial.Configuration;

    private Tensor Weights => network.WeightSet.Flat;

    private IEnumerable<(string Name, Tensor Values)> Arrays => [("weights", Weights), ("best", bestWeights), .. optimizer.State];

    /// <summary>
    /// Leaves the network with its best epoch's weights, or its latest if no epoch has ended. Null when suspended.
    /// </summary>
    public Fitted? Run()
    {
        if (trial.Spec.Checkpoint is { } checkpoint)
        {
            Resume(checkpoint);
        }
        else
        {
            network.WeightSet.Start(noise.For(StartKey));
        }

        var stop = default(TrainingSignal?);
        while (stop is null
            && progress.Epochs < Settings[TrainingParameters.Epochs]
            && progress.EpochsSinceBest < Settings[TrainingParameters.Patience])
        {
            stop = RunEpoch();
        }

        if (progress.Best is not null)
        {
            Weights.copy_(bestWeights);
            network.WeightSet.Changed();
        }

        return stop == TrainingSignal.Suspend ? null : new Fitted(network, progress.Epochs) { Validation = progress.Best };
    }

    public void Dispose()
    {
        loss.Dispose();
        optimizer.Dispose();
        bestWeights.Dispose();
    }

    /// <summary>Runs what is left of the current epoch. Returns the signal that cut it short, if one did.</summary>
    private TrainingSignal? RunEpoch()
    {
        Origin[] order = [.. origins];
        noise.For(ShuffleKey).For(progress.Epochs).Shuffle<Origin>(order);
        var size = Settings[TrainingParameters.Batch];
        var batches = Math.Min((order.Length - 1) / size + 1, Settings[TrainingParameters.EpochBatches]);
        while (progress.Batches < batches)
        {
            var signal = trial.Host.Poll();
            if (signal is TrainingSignal.Checkpoint or TrainingSignal.Suspend)
            {
                ReadLoss();
                trial.Host.SaveCheckpoint(
                    Archive.Pack(progress, Arrays.ToDictionary(a => a.Name, a => Placement.Store(a.Values))));
            }

            if (signal is TrainingSignal.Suspend or TrainingSignal.Finish)
            {
                return signal;
            }

            var first = progress.Batches * size;
            Step(new ArraySegment<Origin>(order, first, Math.Min(size, order.Length - first)));
        }

        ReadLoss();
        EndEpoch();
        return null;
    }

    private void Step(ArraySegment<Origin> batch)
    {
        // In the order of time, overlapping windows fall into the same piece and share their rows.
        batch.AsSpan().Sort((a, b) => (a.Group, a.Row).CompareTo((b.Group, b.Row)));
        loss.Backpropagate(batch, noise.For(DropoutKey).For(progress.Steps));
        progress = progress with { Batches = progress.Batches + 1, Steps = progress.Steps + 1 };
        optimizer.Step(progress.LearningRate, progress.Steps);

        // A GPU is left to run ahead until the next checkpoint or the end of the epoch.
        if (network.Placement.IsCpu)
        {
            ReadLoss();
        }
    }

    private void ReadLoss()
    {
        progress = progress with { Loss = progress.Loss + loss.TakeTotal() };
        if (!double.IsFinite(progress.Loss))
        {
            throw new TrialFailedException(
                $"The loss became NaN or infinite in epoch {progress.Epochs + 1}, by batch {progress.Batches}. " +
                "A lower learning-rate or clip may help.");
        }
    }

    private void EndEpoch()
    {
        var (scores, meanLoss) = (trial.Score(network, trial.Problem.ValidationOrigins), progress.Loss / progress.Batches);
        var improved = progress.Best is null || Rank(scores).CompareTo(Rank(progress.Best)) < 0;
        if (improved)
        {
            bestWeights.copy_(Weights);
        }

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
            Best = improved ? scores : progress.Best,
            LearningRate = decays ? Decayed(progress.LearningRate) : progress.LearningRate,
        };
        trial.Host.EpochEnded(progress.Epochs, meanLoss, scores.GetValueOrDefault(trial.Problem.Metric));
    }

    private double Decayed(double rate) =>
        Math.Max(rate * Settings[TrainingParameters.DecayRate], Math.Min(rate, Settings[TrainingParameters.DecayFloor]));

    /// <summary>Lower is better. MAE decides where the problem's metric ties or is undefined.</summary>
    private (double Metric, double Mae) Rank(IReadOnlyDictionary<string, double?> scores) => (
        Metrics.Loss(trial.Problem.Metric, scores) ?? double.PositiveInfinity,
        Metrics.Loss(Metrics.Mae, scores) ?? double.PositiveInfinity);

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
