using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Convolutional;

/// <summary>
/// Bai, Kolter and Koltun, "An Empirical Evaluation of Generic Convolutional and Recurrent Networks for Sequence Modeling" (2018), as
/// the M-TCN paper compares with it. Departures: no weight normalisation; dropout drops single values, not whole channels; a dense
/// layer on the newest row gives every forecast step; the known covariates of a forecast row add a term of their own.
/// </summary>
internal sealed class Tcn : ConvolutionalModel
{
    private const int MostLevels = 20;

    private static readonly IntParameter Kernel = new("kernel", "Taps of a filter", 2, 64) { Default = 3 };

    private static readonly IntParameter Levels =
        new("levels", "Residual blocks, each with twice the dilation of the last; enough to see the window unless set", 1, MostLevels);

    public override string Name => "tcn";

    public override string Summary => "Residual blocks of causal convolutions whose dilation doubles";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [Filters, Kernel, Levels];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    public override Grid PaperGrid(ProblemShape shape) => PaperAdam(shape).Over(Hidden, 30, 50, 100);

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        configuration = base.SuitNetwork(configuration, shape);
        var (window, reach) = (configuration[Lookback.Window], 2L * (configuration[Kernel] - 1));
        var enough = Enumerable.Range(1, MostLevels).First(levels => 1 + reach * ((1L << levels) - 1) >= window);
        return configuration.OrDefault(Levels, enough);
    }

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (features, filters) = (shape.Layout.Count, configuration[Filters]);
        var blocks = Enumerable.Range(0, configuration[Levels]).Select(level => new Block(
            Convolution($"block{level}.first", level == 0 ? features : filters), Convolution($"block{level}.second", filters)));
        return new Network(
            [.. blocks], features == filters ? null : new Dense(weights, "shortcut", features, filters),
            new Dropout(configuration[DropoutRate]), BuildReadout(configuration, shape, weights, filters))
        {
            // All blocks together hold twice the window's rows, each in about a dozen maps.
            KeptValues = 24L * shape.Window * filters,
        };

        CausalConvolution Convolution(string name, int inputs) =>
            new(weights, name, inputs, filters, configuration[Kernel], Activation.Relu);
    }

    private sealed record Block(CausalConvolution First, CausalConvolution Second);

    private sealed class Network(Block[] blocks, Dense? shortcut, Dropout dropout, Readout head) : INetwork
    {
        public required long KeptValues { get; init; }

        public Tensor Forward(Batch batch)
        {
            var x = Finish(blocks[0], shortcut?.Forward(batch.History) ?? batch.History, blocks[0].First.Forward(batch, dropout));
            foreach (var block in blocks[1..])
            {
                // Only the newest output is read, and it depends on every second row of the block below. Leaving out the others
                // doubles the dilation.
                x = x.slice(1, (x.shape[1] - 1) % 2, x.shape[1], 2);
                x = Finish(block, x, dropout.Forward(block.First.Forward(x), batch.Pass));
            }

            return head.Forward(x.select(1, -1), batch);

            Tensor Finish(Block block, Tensor input, Tensor first) =>
                input.Plus(dropout.Forward(block.Second.Forward(first), batch.Pass)).relu();
        }
    }
}
