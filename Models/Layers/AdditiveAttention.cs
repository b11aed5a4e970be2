using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>Bahdanau's score of a row h for a query s: vᵀ tanh(W s + U h). A caller with many queries computes U h once.</summary>
internal sealed class AdditiveAttention(WeightSet weights, string name, int querySize, int rowSize, int units)
{
    private readonly Projection w = new(weights, $"{name}.query", querySize, units);
    private readonly Projection u = new(weights, $"{name}.key", rowSize, units);
    private readonly Projection v = new(weights, $"{name}.score", units, 1);

    /// <summary>U h, from [batch, row, row size] to [batch, row, units].</summary>
    public Tensor Keys(Tensor rows) => u.Forward(rows);

    /// <summary>From keys and a query [batch, query size] to [batch, row].</summary>
    public Tensor Scores(Tensor keys, Tensor query) => v.Forward(keys.Plus(w.Forward(query).unsqueeze(1)).tanh_()).squeeze(2);
}
