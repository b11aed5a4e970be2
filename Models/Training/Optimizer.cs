using Almanac.Models.Kernels;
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

    private readonly WeightSet set;
    private readonly Tensor weights, gradients, velocity;
    private readonly Tensor? squares, decaying;
    private readonly double momentum, clip, decay;

    public Optimizer(WeightSet set, Configuration configuration)
    {
        this.set = set;
        (momentum, clip) = (configuration[TrainingParameters.Momentum], configuration[TrainingParameters.Clip]);
        (weights, gradients, velocity) = (set.Flat, Buffer(), Buffer());
        squares = configuration[TrainingParameters.Optimizer] == "adam" ? Buffer() : null;
        decay = configuration[TrainingParameters.WeightDecay];
        decaying = decay > 0 ? set.DecayMask() : null;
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
        var correction = Math.Sqrt(1 - Math.Pow(SecondBeta, step));
        var size = squares is null ? -learningRate : -learningRate * correction / (1 - Math.Pow(momentum, step));
        var rule = new UpdateRule(clip, momentum, squares is null ? 1 : 1 - momentum, SecondBeta, Epsilon * correction, size);
        set.CompleteGradients();
        if (decaying is not null)
        {
            using Scalar lost = -Math.Min(1, learningRate * decay);
            weights.addcmul_(weights, decaying, lost);
        }

        if (set.Placement.HasKernels)
        {
            Descent.Step(rule, weights.Floats(), gradients.Floats(), velocity.Floats(), squares is null ? [] : squares.Floats());
        }
        else
        {
            StepInLibtorch(rule);
        }

        set.Changed();
    }

    public void Dispose()
    {
        gradients.Dispose();
        velocity.Dispose();
        squares?.Dispose();
        decaying?.Dispose();
    }

    private void StepInLibtorch(UpdateRule rule)
    {
        using var scope = NewDisposeScope();
        using Scalar zero = 0.0, one = 1.0, limit = rule.Clip, kept = rule.Kept, added = rule.Added, size = rule.Size;
        if (rule.Clip > 0)
        {
            gradients.div_(gradients.norm().div_(limit).clamp_min_(one));
        }

        velocity.mul_(kept).add_(gradients, added);
        if (squares is null)
        {
            weights.add_(velocity, size);
        }
        else
        {
            using Scalar squaresKept = rule.SquaresKept, squaresAdded = 1 - rule.SquaresKept, epsilon = rule.Epsilon;
            squares.mul_(squaresKept).addcmul_(gradients, gradients, squaresAdded);
            weights.addcdiv_(velocity, squares.sqrt().add_(epsilon, one), size);
        }

        // TorchSharp's zero_ leaves its tensor as it was.
        gradients.fill_(zero);
    }
}
