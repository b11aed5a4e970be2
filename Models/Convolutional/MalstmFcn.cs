using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Convolutional;

/// <summary>
/// Karim, Majumdar, Darabi and Harford, "Multivariate LSTM-FCNs for Time Series Classification" (2019), with a dense layer in place
/// of the softmax, as in the M-TCN paper's section 3.3. Departures: attention weighs the LSTM's states once, after the last, and not
/// inside every step; first weights are uniform within 1/√inputs; the known covariates of a forecast row add a term of their own.
/// </summary>
internal sealed class MalstmFcn : ConvolutionalModel
{
    /// <summary>Channels for each unit in the middle of a squeeze-and-excite block.</summary>
    private const int Reduction = 16;

    public override string Name => "malstm-fcn";

    public override string Summary => "Three convolutions with squeeze-and-excite, beside an LSTM with attention over the variables";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [Filters];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64).Over(Filters, 16);

    public override Grid PaperGrid(ProblemShape shape) =>
        PaperAdam(shape, batch: 128).Over(Hidden, 8, 50, 100, 200).Over(Filters, 128);

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (filters, hidden) = (configuration[Filters], configuration[Hidden]);
        Block[] blocks =
        [
            NewBlock("block0", new(shape.Layout.Count, filters, Kernel: 8), excited: true),
            NewBlock("block1", new(filters, 2 * filters, Kernel: 5), excited: true),
            NewBlock("block2", new(2 * filters, filters, Kernel: 3), excited: false),
        ];
        return new Network(
            blocks, new Lstm(weights, "lstm", shape.Window, hidden),
            new TemporalAttention(weights, "attention", hidden, AttentionScore.Mlp),
            new Dropout(configuration[DropoutRate]), BuildReadout(configuration, shape, weights, filters + 2 * hidden))
        {
            KeptValues = shape.Window * (4L * shape.Layout.Count + 20 * filters) + 16L * shape.Layout.Count * hidden,
        };

        Block NewBlock(string name, FilterShape sizes, bool excited)
        {
            var middle = Math.Max(1, sizes.Filters / Reduction);
            return new Block(new CentredConvolution(weights, name, sizes, normalised: true), !excited ? null : (
                new Dense(weights, $"{name}.squeeze", sizes.Filters, middle, Activation.Relu),
                new Dense(weights, $"{name}.excite", middle, sizes.Filters)));
        }
    }

    private sealed record Block(CentredConvolution Convolution, (Dense Squeeze, Dense Excite)? Gate)
    {
        public Tensor Forward(Tensor x, TrainingPass? pass)
        {
            var maps = Convolution.Forward(x, pass).relu();
            return Gate is { } gate ? maps.mul(gate.Excite.Forward(gate.Squeeze.Forward(maps.mean([2]))).sigmoid().unsqueeze(2)) : maps;
        }
    }

    private sealed class Network(Block[] blocks, Lstm lstm, TemporalAttention attention, Dropout dropout, Readout head) : INetwork
    {
        public required long KeptValues { get; init; }

        public Tensor Forward(Batch batch)
        {
            var x = batch.History.transpose(1, 2).contiguous();
            var pooled = blocks.Aggregate(x, (maps, block) => block.Forward(maps, batch.Pass)).mean([2]);

            // The dimension shuffle: each step of the LSTM reads one variable's whole window.
            var (states, last) = lstm.States(x);
            var recalled = dropout.Forward(cat([states.SumBy(attention.Weights(states, last.H)), last.H], 1), batch.Pass);
            return head.Forward(cat([pooled, recalled], 1), batch);
        }
    }
}
