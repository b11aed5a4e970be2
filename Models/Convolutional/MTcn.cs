using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Convolutional;

/// <summary>
/// Wan, Mei, Wang, Liu and Yang, "Multivariate Temporal Convolutional Network: A Deep Neural Networks Approach for Multivariate Time
/// Series Forecasting" (2019), section 3.4. The sizes, the dilations and the summing of the two stacks are ours: the text gives none.
/// Departures: each label of a category has a head, where the paper numbers the labels; the known covariates of the forecast rows
/// join the dense layer's input; there are outputs for every target, and they start at zero.
/// </summary>
internal sealed class MTcn : ConvolutionalModel
{
    private const int Kernel = 3, ShortBlock = 3, LongBlock = 4;

    /// <summary>The default grid shares this many filters among the heads, so that wide data stays affordable.</summary>
    private const int GridFilters = 96;

    private static readonly IntParameter Blocks = new("blocks", "Residual blocks in each of a head's two stacks", 1, 4) { Default = 1 };
    private static readonly FlagParameter Normalised = new("batch-norm", "Batch normalisation before each ReLU") { Default = false };

    private static readonly ChoiceParameter Pooling =
        new("pooling", "Whether each feature map is averaged, in place of the hidden dense layer", ["none", "average"])
        { Default = "none" };

    public override string Name => "m-tcn";

    public override string Summary => "For each variable, two residual stacks of dilated convolutions; then dense layers over them all";

    protected override IReadOnlyList<Parameter> OwnParameters => [Filters, Blocks, Normalised, Pooling];

    protected override Configuration OwnDefaults =>
        Configuration.Empty.With(TrainingParameters.LearningRate.Name, 0.001).With(DropoutRate.Name, 0);

    public override Grid DefaultGrid(ProblemShape shape) =>
        Grid.Defaults.Over(Hidden, 128).Over(Filters, Math.Clamp(GridFilters / FeatureLayout.Guess(shape).Count, 2, 8));

    public override Grid PaperGrid(ProblemShape shape) => PaperAdam(shape).Over(Hidden, 64, 128).Over(Filters, 16, 32);

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape) =>
        base.SuitNetwork(configuration, shape).OrDefault(TrainingParameters.Loss, PaperLoss(shape));

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (heads, filters, hidden) = (shape.Layout.Count, configuration[Filters], configuration[Hidden]);
        var (maps, pooled) = ((long)heads * filters, configuration[Pooling] == "average");
        var inputs = int.CreateSaturating(maps * (pooled ? 1 : shape.Window) + (long)shape.Steps * shape.Layout.Known);
        return new Network(
            shape, Stack("short", ShortBlock), Stack("long", LongBlock), new Dropout(configuration[DropoutRate]),
            pooled ? null : new Dense(weights, "dense", inputs, hidden, Activation.Relu),
            Dense.StartingAtZero(weights, "head", pooled ? inputs : hidden, shape.Steps * shape.Layout.Targets))
        {
            // A unit keeps both its channels before and after the ReLU, and their sum; normalised, two maps more.
            KeptValues = maps * shape.Window * configuration[Blocks] * (ShortBlock + LongBlock + 1) * (configuration[Normalised] ? 7 : 5),
        };

        Block[] Stack(string name, int units) =>
            [.. Enumerable.Range(0, configuration[Blocks]).Select(block => NewBlock($"{name}.{block}", block == 0 ? 1 : filters, units))];

        Block NewBlock(string name, int channels, int units) => new(
            [.. Enumerable.Range(0, units).Select(unit => NewUnit($"{name}.unit{unit}", unit == 0 ? channels : filters, 1 << unit))],
            channels == filters ? null : new(weights, $"{name}.shortcut", new FilterShape(channels, filters, 1) { Groups = heads }));

        Unit NewUnit(string name, int channels, int dilation) => new(heads, new CentredConvolution(
            weights, name, new FilterShape(channels, 2 * filters, Kernel) { Dilation = dilation, Groups = heads },
            configuration[Normalised]));
    }

    /// <summary>Equations 5 to 9. One convolution holds both channels of every head.</summary>
    private sealed record Unit(int Heads, CentredConvolution Channels)
    {
        public Tensor Forward(Tensor x, TrainingPass? pass) =>
            Channels.Forward(x, pass).relu().view(x.shape[0], Heads, 2, -1, x.shape[2]).sum(2).flatten(1, 2);
    }

    /// <summary>Equation 10.</summary>
    private sealed record Block(Unit[] Units, CentredConvolution? Shortcut)
    {
        public Tensor Forward(Tensor x, TrainingPass? pass) =>
            (Shortcut?.Forward(x, pass) ?? x).Plus(Units.Aggregate(x, (h, unit) => unit.Forward(h, pass)));
    }

    /// <param name="dense">Null where the maps are averaged.</param>
    private sealed class Network(NetworkShape shape, Block[] shortStack, Block[] longStack, Dropout dropout, Dense? dense, Dense head)
        : INetwork
    {
        public required long KeptValues { get; init; }

        public Tensor Forward(Batch batch)
        {
            // Section 3.4.3. The heads lie side by side along the channels, and no convolution mixes them.
            var x = batch.History.transpose(1, 2).contiguous();
            var maps = Through(shortStack).Plus(Through(longStack));

            // Section 3.4.5's long vector, or equation 11.
            var joined = dropout.Forward(dense is null ? maps.mean([2]) : maps.flatten(1), batch.Pass);
            joined = batch.Known is { } known ? cat([joined, known.flatten(1)], 1) : joined;
            return head.Forward(dense?.Forward(joined) ?? joined).view(-1, shape.Steps, shape.Layout.Targets);

            Tensor Through(Block[] stack) => stack.Aggregate(x, (h, block) => block.Forward(h, batch.Pass));
        }
    }
}
