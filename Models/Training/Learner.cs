using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>Takes a network's steps of training. When to take one, on what, and when to stop is for its caller to say.</summary>
internal sealed class Learner : IDisposable
{
    private readonly Lesson lesson;
    private readonly NetworkForecaster network;
    private readonly BatchLoss loss;
    private readonly Optimizer optimizer;
    private readonly WeightAverage? average;

    public Learner(Lesson lesson, NetworkForecaster network)
    {
        if (!network.Placement.IsCpu)
        {
            network.KeepOnDevice(lesson.Source);
        }

        (this.lesson, this.network) = (lesson, network);
        (loss, optimizer) = (new BatchLoss(lesson, network), new Optimizer(network.WeightSet, lesson.Settings));
        average = lesson.Settings[TrainingParameters.Averaging] is > 0 and var kept ? new(network.WeightSet, kept) : null;
    }

    /// <summary>What a checkpoint must hold, by name.</summary>
    public IEnumerable<(string Name, Tensor Values)> State => average is null
        ? [("weights", Weights), .. optimizer.State]
        : [("weights", Weights), ("average", average.Values), .. optimizer.State];

    /// <summary>The weights to forecast with, once a step has been taken.</summary>
    public Tensor Latest => average?.Values ?? Weights;

    private Tensor Weights => network.WeightSet.Flat;

    /// <summary>Gives the network its first weights.</summary>
    public void Start()
    {
        network.WeightSet.Start(lesson.StartNoise);
        LeastSquaresStart.Apply(lesson, network);
    }

    /// <param name="step">Counted from 1.</param>
    public void Step(ArraySegment<Origin> batch, double learningRate, long step)
    {
        // In the order of time, overlapping windows fall into the same piece and share their rows.
        batch.AsSpan().Sort((a, b) => (a.Group, a.Row).CompareTo((b.Group, b.Row)));
        loss.Backpropagate(batch, lesson.StepNoise(step - 1));
        optimizer.Step(learningRate, step);
        average?.Add(step);
    }

    /// <summary>The sum of the steps' losses since the last call. This waits for the device.</summary>
    public double TakeLoss() => loss.TakeTotal();

    /// <summary>Puts some weights into the network.</summary>
    public void Use(Tensor weights)
    {
        Weights.copy_(weights);
        network.WeightSet.Changed();
    }

    /// <summary>Does something while the network has the <see cref="Latest"/> weights.</summary>
    public T WithLatest<T>(Func<T> work)
    {
        if (average is null)
        {
            return work();
        }

        using var stepped = Weights.clone();
        Use(average.Values);
        var result = work();
        Use(stepped);
        return result;
    }

    public void Dispose()
    {
        loss.Dispose();
        optimizer.Dispose();
        average?.Dispose();
    }
}
