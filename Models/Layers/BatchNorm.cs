using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>
/// Batch normalisation (Ioffe and Szegedy, 2015). The running statistics lie among the weights, so they are checkpointed, kept with
/// the best epoch and saved. They get no gradient, so the optimizer leaves them alone.
/// </summary>
internal sealed class BatchNorm
{
    public const double Epsilon = 1e-5;

    /// <summary>A batch's share in the running statistics.</summary>
    private const double Momentum = 0.1;

    private readonly Weight gain, shift, mean, variance;

    public BatchNorm(WeightSet weights, string name, long channels)
    {
        (gain, shift) = (weights.Add($"{name}.gain", [channels], (_, _) => 1), weights.Zeros($"{name}.shift", [channels]));
        (mean, variance) = (weights.Zeros($"{name}.mean", [channels]), weights.Add($"{name}.variance", [channels], (_, _) => 1));
        mean.Decays = variance.Decays = false;
        weights.NeedsWholeBatch = true;
    }

    /// <param name="x">[batch, channels, time].</param>
    /// <param name="pass">Null outside training, where the running statistics serve. So they do for a lone value, which has none.</param>
    public Tensor Forward(Tensor x, TrainingPass? pass) => nn.functional.batch_norm(
        x, mean.Value.detach(), variance.Value.detach(), gain.Value, shift.Value,
        training: pass is not null && x.numel() > x.shape[1], Momentum, Epsilon);
}
