using static TorchSharp.torch;

namespace Almanac.Models.Layers;

internal enum AttentionScore
{
    Dot,
    Cosine,
    Mlp,
}

/// <summary>A mean of some states, weighted by the softmax of each one's likeness to a query.</summary>
internal sealed class Attention
{
    private readonly AttentionScore score;
    private readonly (Dense Hidden, Dense Score)? perceptron;

    public Attention(WeightSet weights, string name, int size, AttentionScore score)
    {
        this.score = score;
        if (score == AttentionScore.Mlp)
        {
            perceptron =
                (new(weights, $"{name}.hidden", 2 * size, size, Activation.Tanh), new(weights, $"{name}.score", size, 1));
        }
    }

    /// <summary>From states [batch, time, size] and a query [batch, size] to the context [batch, size].</summary>
    public Tensor Context(Tensor states, Tensor query) =>
        Scores(states, query.unsqueeze(1)).softmax(1).unsqueeze(1).bmm(states).squeeze(1);

    private Tensor Scores(Tensor states, Tensor query) =>
        perceptron is { } mlp ? mlp.Score.Forward(mlp.Hidden.Forward(cat([states, query.expand_as(states)], 2))).squeeze(2)
        : score == AttentionScore.Cosine ? nn.functional.cosine_similarity(states, query, dim: 2)
        : states.bmm(query.transpose(1, 2)).squeeze(2);
}
