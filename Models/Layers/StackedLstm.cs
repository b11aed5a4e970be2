using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>LSTM layers of one size, each reading the outputs of the one below, with dropout between them.</summary>
internal sealed class StackedLstm(WeightSet weights, string name, int inputs, int hidden, int layers, Dropout dropout)
{
    /// <summary>Four gates, the cell and the output.</summary>
    public const int KeptPerUnit = 6;

    private readonly Lstm[] stack =
        [.. Enumerable.Range(0, layers).Select(i => new Lstm(weights, $"{name}.{i}", i == 0 ? inputs : hidden, hidden))];

    /// <summary>The values that training keeps for each row.</summary>
    public long KeptPerRow => (long)KeptPerUnit * hidden * layers;

    /// <summary>From [batch, time, inputs] to the top layer's outputs, [batch, time, hidden].</summary>
    public Tensor States(Tensor x, TrainingPass? pass) => stack[^1].States(BelowTop(x, pass)).Outputs;

    /// <summary>The top layer's last output, [batch, hidden].</summary>
    public Tensor Last(Tensor x, TrainingPass? pass) => stack[^1].Last(BelowTop(x, pass)).H;

    private Tensor BelowTop(Tensor x, TrainingPass? pass) =>
        stack.SkipLast(1).Aggregate(x, (rows, layer) => dropout.Forward(layer.States(rows).Outputs, pass));
}
