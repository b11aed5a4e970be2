using static TorchSharp.torch;

namespace Almanac.Models.Layers;

internal enum AttentionScore
{
    Dot,
    Cosine,
    Mlp,

    /// <summary>stateᵀ W query, which Luong calls "general".</summary>
    Bilinear,
}

/// <summary>Weights for some states: the softmax of each one's likeness to a query.</summary>
internal sealed class TemporalAttention(WeightSet weights, string name, int size, AttentionScore score)
{
    private readonly (Dense Hidden, Dense Score)? perceptron = score != AttentionScore.Mlp ? null
        : (new(weights, $"{name}.hidden", 2 * size, size, Activation.Tanh), new(weights, $"{name}.score", size, 1));

    private readonly Projection? bilinear = score == AttentionScore.Bilinear ? new(weights, $"{name}.query", size, size) : null;

    /// <summary>From states [batch, time, size] and a query [batch, size] to [batch, time].</summary>
    public Tensor Weights(Tensor states, Tensor query) => Scores(states, (bilinear?.Forward(query) ?? query).unsqueeze(1)).softmax(1);

    private Tensor Scores(Tensor states, Tensor query) =>
        perceptron is { } mlp ? mlp.Score.Forward(mlp.Hidden.Forward(cat([states, query.expand_as(states)], 2))).squeeze(2)
        : score == AttentionScore.Cosine ? nn.functional.cosine_similarity(states, query, dim: 2)
        : states.bmm(query.transpose(1, 2)).squeeze(2);
}
