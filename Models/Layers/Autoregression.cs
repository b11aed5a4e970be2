using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>
/// A linear map from a series' last rows to its forecast steps, shared by all series. It starts as "repeat the last value".
/// </summary>
internal sealed class Autoregression(WeightSet weights, string name, int rows, int steps)
{
    private readonly Weight weight = weights.Add($"{name}.weight", [steps, rows], (i, _) => i % rows == rows - 1 ? 1 : 0);
    private readonly Weight bias = weights.Zeros($"{name}.bias", [steps]);

    public int Rows => rows;

    public Weight Coefficients => weight;

    /// <summary>From [batch, rows, series] to [batch, steps, series].</summary>
    public Tensor Forward(Tensor y) => weight.Value.expand(y.shape[0], steps, rows).bmm(y).Plus(bias.Value.unsqueeze(1));
}
