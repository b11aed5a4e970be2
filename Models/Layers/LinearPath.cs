using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A linear map from a series' last rows to its forecast steps, shared by all series and first fitted in closed form.</summary>
internal sealed class LinearPath(WeightSet weights, string name, int rows, int steps)
{
    /// <summary>
    /// The weights are held at this many times their size, which slows their steps as much. Neighbouring rows are so alike that full
    /// steps would shake the fit apart.
    /// </summary>
    public const double Damping = 64;

    private readonly Weight weight = Lasting(weights.Zeros($"{name}.weight", [steps, rows]));
    private readonly Weight bias = Lasting(weights.Zeros($"{name}.bias", [steps]));

    public int Rows => rows;

    /// <summary>From [..., any rows] to [..., steps].</summary>
    public Tensor Forward(Tensor y)
    {
        using Scalar damping = Damping;
        return nn.functional.linear(y.narrow(-1, -rows, rows), weight.Value, bias.Value).div(damping);
    }

    /// <param name="coefficients">[rows + 1, steps], the intercepts last.</param>
    public void Set(Tensor coefficients)
    {
        using var frozen = no_grad();
        using Scalar damping = Damping;
        var held = coefficients.mul(damping);
        weight.Value.copy_(held.narrow(0, 0, rows).t());
        bias.Value.copy_(held.select(0, rows));
        weights.Changed();
    }

    private static Weight Lasting(Weight weight)
    {
        weight.Decays = false;
        return weight;
    }
}
