using Almanac.Models.Layers;
using Almanac.Tuning;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>
/// Adam, or SGD with momentum, on one flat buffer. TorchSharp's own are slower and lose scalars to the collector.
/// </summary>
internal sealed class Optimizer : IDisposable
{
    private const double SecondBeta = 0.999, Epsilon = 1e-8;

    private readonly Tensor weights, gradients, velocity;
    private readonly Tensor? squares;
    private readonly double momentum, clip;

    public Optimizer(WeightSet set, Configuration configuration)
    {
        (momentum, clip) = (configuration[TrainingParameters.Momentum], configuration[TrainingParameters.Clip]);
        (weights, gradients, velocity) = (set.Flat, Buffer(), Buffer());
        squares = configuration[TrainingParameters.Optimizer] == "adam" ? Buffer() : null;
        set.CollectGradientsIn(gradients);

        Tensor Buffer() => zeros_like(set.Flat).DetachFromDisposeScope();
    }

    /// <summary>What a checkpoint must hold, by name.</summary>
    public IEnumerable<(string Name, Tensor Values)> State =>
        squares is null ? [("velocity", velocity)] : [("velocity", velocity), ("squares", squares)];

    /// <summary>Applies the gradients collected since the last step, and clears them.</summary>
    /// <param name="step">Counted from 1.</param>
    public void Step(double learningRate, long step)
    {
        using var scope = NewDisposeScope();
        if (clip > 0)
        {
            using Scalar limit = clip, one = 1.0;
            gradients.div_(gradients.norm().div_(limit).clamp_min_(one));
        }

        if (squares is null)
        {
            Descend(learningRate);
        }
        else
        {
            Adapt(squares, learningRate, step);
        }

        // TorchSharp's zero_ leaves its tensor as it was.
        using Scalar zero = 0.0;
        gradients.fill_(zero);
    }

    public void Dispose()
    {
        gradients.Dispose();
        velocity.Dispose();
        squares?.Dispose();
    }

    private void Descend(double learningRate)
    {
        using Scalar kept = momentum, one = 1.0, size = -learningRate;
        weights.add_(velocity.mul_(kept).add_(gradients, one), size);
    }

    private void Adapt(Tensor meanSquares, double learningRate, long step)
    {
        var correction = Math.Sqrt(1 - Math.Pow(SecondBeta, step));
        using Scalar kept = momentum, added = 1 - momentum, squaresKept = SecondBeta, squaresAdded = 1 - SecondBeta, one = 1.0;
        using Scalar epsilon = Epsilon * correction, size = -learningRate * correction / (1 - Math.Pow(momentum, step));
        velocity.mul_(kept).add_(gradients, added);
        meanSquares.mul_(squaresKept).addcmul_(gradients, gradients, squaresAdded);
        weights.addcdiv_(velocity, meanSquares.sqrt().add_(epsilon, one), size);
    }
}
