using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>The mean absolute or squared error over a batch's target values that are not masked, in scaled units.</summary>
internal sealed class BatchLoss(Trial trial, NetworkForecaster network)
{
    private readonly bool squared = trial.Configuration[TrainingParameters.Loss] == "l2";
    private readonly int steps = trial.Problem.Horizon.Steps, targets = trial.Source.Layout.Targets;

    /// <summary>Returns the loss and adds its gradients to the weights', a piece of the batch at a time.</summary>
    public double Backpropagate(ArraySegment<Origin> origins, Noise noise)
    {
        using var scope = NewDisposeScope();
        var (truths, shares) = Truths(origins);
        var (size, total) = (network.PieceOrigins, 0.0);
        for (var first = 0; first < origins.Count; first += size)
        {
            using var pieceScope = NewDisposeScope();
            var count = Math.Min(size, origins.Count - first);
            var forecasts = network.Forward(trial.Source, origins.Slice(first, count), new TrainingPass(noise, first));
            var errors = forecasts.sub(truths.narrow(0, first, count));
            var loss = (squared ? errors.mul(errors) : errors.abs()).mul(shares.narrow(0, first, count)).sum();
            loss.backward();
            total += loss.detach().to(ScalarType.Float64, CPU).item<double>();
        }

        return total;
    }

    /// <summary>The target values, and each one's share of the mean: none where it is masked.</summary>
    private (Tensor Truths, Tensor Shares) Truths(ArraySegment<Origin> origins)
    {
        var values = network.Placement.Write([origins.Count, steps, targets], all =>
        {
            for (var i = 0; i < origins.Count; i++)
            {
                trial.Source.Truths(origins[i], ..targets, all.Slice(i * steps * targets, steps * targets));
            }
        });
        var present = values.isnan().logical_not().to(values.dtype);
        return (values.nan_to_num(), present.div(present.sum()));
    }
}
