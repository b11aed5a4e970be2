using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>
/// The mean loss over a batch's target values that are not masked, in scaled units. For 0/1 targets, a network's outputs are logits.
/// </summary>
internal sealed class BatchLoss(Lesson lesson, NetworkForecaster network) : IDisposable
{
    private readonly bool squared = lesson.Settings[TrainingParameters.Loss] == "l2";
    private readonly bool crossEntropy = lesson.Settings[TrainingParameters.Loss] == TrainingParameters.CrossEntropy;
    private readonly bool binary = lesson.Source.Transform.HasBinaryTargets;

    /// <summary>Stays on the device, so that a step need not wait for it.</summary>
    private readonly Tensor total = zeros([], ScalarType.Float64, network.Placement.Device).DetachFromDisposeScope();

    /// <summary>Adds the batch's gradients to the weights', a piece of the batch at a time, and its loss to the total.</summary>
    public void Backpropagate(ArraySegment<Origin> origins, Noise noise)
    {
        using var scope = NewDisposeScope();
        var whole = network.Gather(lesson.Source, origins, network.ChooseSeries(lesson.Source, origins.Count, noise));
        var factors = lesson.SeriesWeights?.Of(whole);
        var truths = factors is null ? whole.Truths() : whole.Truths().mul(factors);
        Action<Tensor, int, int> learn = network.Placement.HasKernels && !binary ? Fused(truths) : Plain(truths);
        for (var first = 0; first < origins.Count; first += network.Feeding.PieceOrigins)
        {
            using var pieceScope = NewDisposeScope();
            var count = Math.Min(network.Feeding.PieceOrigins, origins.Count - first);
            var forecasts = network.Forward(whole.Piece(first, count, new TrainingPass(noise, first)));
            learn(factors is null ? forecasts : forecasts.mul(factors.narrow(0, first, count)), first, count);
        }

        network.Penalise(lesson.Problem.Shape.TotalTrainingRows);
    }

    /// <summary>The sum of the losses since the last call. This waits for the device.</summary>
    public double TakeTotal()
    {
        using var scope = NewDisposeScope();
        var sum = total.cpu().item<double>();
        total.copy_(zeros_like(total));
        return sum;
    }

    public void Dispose() => total.Dispose();

    private Action<Tensor, int, int> Fused(Tensor truths)
    {
        var share = 1f / (truths.numel() - truths.Floats().Count(float.NaN));
        return (forecasts, first, count) =>
        {
            var own = truths.narrow(0, first, count);
            var gradients = empty_like(own);
            var loss = Descent.Loss(forecasts.expand_as(own).contiguous().Floats(), own.Floats(), squared, share, gradients.Floats());
            forecasts.backward([gradients]);
            total.copy_(total.Plus(tensor(loss, ScalarType.Float64)));
        };
    }

    private Action<Tensor, int, int> Plain(Tensor truths)
    {
        var present = truths.isnan().logical_not().to(truths.dtype);
        var (values, shares) = (truths.nan_to_num(), present.div(present.sum()));
        return (forecasts, first, count) =>
        {
            var loss = Losses(forecasts, values.narrow(0, first, count)).mul(shares.narrow(0, first, count)).sum();
            loss.backward();
            total.copy_(total.Plus(loss.detach()));
        };
    }

    private Tensor Losses(Tensor outputs, Tensor truths)
    {
        if (crossEntropy)
        {
            return nn.functional.binary_cross_entropy_with_logits(outputs.expand_as(truths), truths, reduction: nn.Reduction.None);
        }

        var errors = (binary ? outputs.sigmoid() : outputs).sub(truths);
        return squared ? errors.mul(errors) : errors.abs();
    }
}
