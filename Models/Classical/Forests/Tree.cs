namespace Almanac.Models.Classical;

/// <summary>A regression tree as a plain array.</summary>
/// <param name="Nodes">
/// A split is its input, its threshold and the number of the node for larger values; the node for the rest comes next.
/// A leaf is <see cref="Leaf"/>, its value and 0.
/// </param>
internal sealed record Tree(float[] Nodes)
{
    public const int NodeValues = 3, Leaf = -1;

    /// <summary>Whether every split leads further on, so that a walk ends.</summary>
    public bool IsSound => Nodes.Chunk(NodeValues).Index().All(node => node.Item[0] == Leaf || node.Item[2] >= node.Index + 1);

    public double Predict(ReadOnlySpan<double> inputs)
    {
        var at = 0;
        while (Nodes[at] != Leaf)
        {
            at = inputs[(int)Nodes[at]] <= Nodes[at + 1] ? at + NodeValues : (int)Nodes[at + 2] * NodeValues;
        }

        return Nodes[at + 1];
    }
}
