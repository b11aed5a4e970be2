using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// Lai, Chang, Yang and Liu, "Modeling Long- and Short-Term Temporal Patterns with Deep Neural Networks" (2018), section 3.
/// Departures: those of <see cref="RecurrentModel"/>; the skip part leaves out the oldest rows that do not make up a whole period.
/// </summary>
internal abstract class LstNet : RecurrentModel
{
    private static readonly RealParameter ArPenalty =
        new("ar-penalty", "Weight of the AR coefficients' squares, against the sum of the errors", 0, 1e12) { Default = 0 };

    /// <summary>What the dense layer reads, from the convolution's output [batch, time, channels].</summary>
    protected interface IRecurrentPart
    {
        int Size { get; }

        Tensor Forward(Tensor x, AttentionLog? log);
    }

    protected override IReadOnlyList<Parameter> OwnParameters => [Filters, Kernel, ArWindow, ArPenalty, Update];

    protected override IReadOnlyList<IntParameter> Spans => [Kernel, ArWindow];

    protected override double PromiseOnLongData => 0.08;

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    public override Grid DefaultGridOnGpu(ProblemShape shape) => DefaultGrid(shape).Over(Update, "tanh");

    /// <summary>Sections 3.7 and 4.4.</summary>
    public override Grid PaperGrid(ProblemShape shape) => OverWindows(shape, PowersOfTwo(0, 9))
        .Over(Hidden, 50, 100, 200).Over(ArPenalty, 0.1, 1, 10).Over(DropoutRate, 0.1, 0.2).With(OverLosses(shape, "l1", "l2"));

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        configuration = base.SuitNetwork(configuration, shape);
        return configuration
            .OrDefault(Filters, configuration[Hidden])
            .OrDefault(Kernel, Math.Min(UsualKernel, configuration[Lookback.Window]));
    }

    protected override bool HasArPart(ProblemShape shape) => true;

    protected sealed override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (kernel, activation) = (configuration[Kernel], Chosen<Activation>(configuration, Update));
        var channels = kernel > 0 ? configuration[Filters] : shape.Layout.Count;
        var gru = new Gru(weights, "gru", channels, configuration[Hidden], activation);
        var recurrent = BuildRecurrent(configuration, gru, channels, activation, weights);
        return new Network(
            kernel > 0 ? new(weights, "convolution", shape.Layout.Count, channels, kernel, Activation.Relu) : null,
            new Dropout(configuration[DropoutRate]),
            recurrent,
            BuildReadout(configuration, shape, weights, recurrent.Size),
            configuration[ArPenalty] / shape.Steps / shape.Layout.Targets);
    }

    protected abstract IRecurrentPart BuildRecurrent(
        Configuration configuration, Gru gru, int channels, Activation activation, WeightSet weights);

    private sealed class Network(
        CausalConvolution? convolution, Dropout dropout, IRecurrentPart recurrent, Readout readout, double arPenalty) : INetwork
    {
        public Tensor Forward(Batch batch)
        {
            // Equation 1.
            var x = convolution?.Forward(batch, dropout) ?? batch.History;

            // Equations 2 and 3, or section 3.5.
            var states = recurrent.Forward(x, batch.Log);

            // Equations 4 to 6.
            return readout.Forward(states, batch);
        }

        // Equations 7 and 9 sum the errors, where our loss is their mean.
        public Tensor? Penalty(long trainingRows) =>
            readout.Bypass.Ar is { } ar ? SquaredWeights.Times(arPenalty / trainingRows, [ar.Coefficients]) : null;
    }
}

/// <summary>LSTNet with the recurrent-skip component of section 3.4.</summary>
internal sealed class LstNetSkip : LstNet
{
    private static readonly IntParameter Skip = new("skip", "Rows that the skip GRU jumps; 0 for none", 0, Lookback.MostRows);
    private static readonly IntParameter SkipHidden = new("skip-hidden", "Units of each skip GRU", 1, 1024) { Default = 5 };
    private static readonly IntParameter[] Skips =
    [
        Skip,
        Skip with { Name = "skip-2", Summary = "Rows that a second skip GRU jumps; 0 for none", Default = 0 },
        Skip with { Name = "skip-3", Summary = "Rows that a third skip GRU jumps; 0 for none", Default = 0 },
    ];

    public override string Name => "lstnet-skip";

    public override string Summary => "Convolution, a GRU and a GRU that skips by the period, beside a linear autoregression";

    protected override IReadOnlyList<Parameter> OwnParameters => [.. base.OwnParameters, .. Skips, SkipHidden];

    protected override IReadOnlyList<IntParameter> Spans => [.. base.Spans, .. Skips];

    /// <summary>The skip is tuned only where the data shows no period. A window must then hold the longest skip.</summary>
    public override Grid PaperGrid(ProblemShape shape)
    {
        var grid = base.PaperGrid(shape).Over(SkipHidden, 20, 50, 100);
        if (shape.Periods.Count > 0)
        {
            return grid;
        }

        var skips = Fitting(shape, PowersOfTwo(1, 6));
        var windows = OverWindows(shape, PowersOfTwo(0, 9).Where(window => window >= skips.Max()));
        return new Grid([.. windows.Axes, .. grid.Axes.Skip(1)]).Over(Skip, skips.Select(skip => (ParameterValue)skip));
    }

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        configuration = base.SuitNetwork(configuration, shape);
        var half = Math.Max(1, configuration[Lookback.Window] / 2);
        return configuration.OrDefault(Skip, shape.Periods.FirstOrDefault(period => period <= half, Math.Min(UsualPeriod, half)));
    }

    protected override IRecurrentPart BuildRecurrent(
        Configuration configuration, Gru gru, int channels, Activation activation, WeightSet weights)
    {
        var (skips, units) = (Array.FindAll(Skips, skip => configuration[skip] > 0), configuration[SkipHidden]);
        return new Part(
            gru,
            Array.ConvertAll(skips, skip => new SkipGru(weights, skip.Name, channels, units, configuration[skip], activation)),
            configuration[Hidden] + skips.Sum(skip => configuration[skip]) * units);
    }

    private sealed record Part(Gru Gru, SkipGru[] SkipGrus, int Size) : IRecurrentPart
    {
        public Tensor Forward(Tensor x, AttentionLog? log) => cat([Gru.Last(x), .. SkipGrus.Select(skip => skip.Last(x))], 1);
    }
}

/// <summary>LSTNet with the temporal attention of section 3.5.</summary>
internal sealed class LstNetAttn : LstNet
{
    private static readonly ChoiceParameter Score =
        new("attention", "How a state's likeness to the last is scored", ["dot", "cosine", "mlp"]) { Default = "dot" };

    public override string Name => "lstnet-attn";

    public override string Summary => "Convolution and a GRU with attention over its states, beside a linear autoregression";

    protected override IReadOnlyList<Parameter> OwnParameters => [.. base.OwnParameters, Score];

    protected override IRecurrentPart BuildRecurrent(
        Configuration configuration, Gru gru, int channels, Activation activation, WeightSet weights) => new Part(
        gru,
        new TemporalAttention(weights, "attention", configuration[Hidden], Chosen<AttentionScore>(configuration, Score)),
        2 * configuration[Hidden]);

    private sealed record Part(Gru Gru, TemporalAttention Attention, int Size) : IRecurrentPart
    {
        public Tensor Forward(Tensor x, AttentionLog? log)
        {
            var states = Gru.States(x);
            var last = states.select(1, -1);
            var alpha = Attention.Weights(states, last);
            log?.ByLag("lags", alpha);
            return cat([states.SumBy(alpha), last], 1);
        }
    }
}
