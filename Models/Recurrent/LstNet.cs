using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// Lai, Chang, Yang and Liu, "Modeling Long- and Short-Term Temporal Patterns with Deep Neural Networks" (2018), section 3.
/// Departures: the dense and AR parts have outputs for every forecast step; covariates join the convolution's input, and the
/// known ones of a forecast row add a term of their own; training starts from "repeat the last value"; the AR part has no
/// penalty; the skip part leaves out the oldest rows that do not make up a whole period.
/// </summary>
internal abstract class LstNet : NetworkModel
{
    protected const int PaperPeriod = 24;

    private const int PaperKernel = 6;

    private static readonly IntParameter Filters = new("filters", "Filters of the convolution; as hidden unless set", 1, 4096);
    private static readonly IntParameter Kernel =
        new("kernel", "Rows under a filter; 0 for no convolution", 0, Lookback.MostRows);
    private static readonly IntParameter ArWindow =
        new("ar-window", "Rows that the AR part reads; 0 for none", 0, Lookback.MostRows);

    private static readonly ChoiceParameter Update =
        new("activation", "The GRUs' hidden update", ["relu", "tanh"]) { Default = "relu" };

    /// <summary>What the dense layer reads, from the convolution's output [batch, time, channels].</summary>
    protected interface IRecurrentPart
    {
        int Size { get; }

        Tensor Forward(Tensor x);
    }

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    protected override IReadOnlyList<Parameter> OwnParameters => [Filters, Kernel, ArWindow, Update];

    /// <summary>The parameters that count rows of the window.</summary>
    protected virtual IReadOnlyList<IntParameter> Spans => [Kernel, ArWindow];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    public override Grid DefaultGridOnGpu(ProblemShape shape) => DefaultGrid(shape).Over(Update, "tanh");

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        var longestSet = Spans.Max(span => configuration.Values.ContainsKey(span.Name) ? configuration[span] : 0);
        configuration = configuration.OrDefault(Lookback.Window, Math.Max(Lookback.Suited(shape), longestSet));
        var window = configuration[Lookback.Window];
        return configuration
            .OrDefault(Filters, configuration[Hidden])
            .OrDefault(Kernel, Math.Min(PaperKernel, window))
            .OrDefault(ArWindow, Math.Min(PaperPeriod, window));
    }

    protected override string? WhyInconsistent(Configuration configuration) => Spans
        .Where(span => configuration[span] > configuration[Lookback.Window])
        .Select(span => $"Too short a window for {span.Name}: needs {configuration[span]}, has {configuration[Lookback.Window]}.")
        .FirstOrDefault();

    protected sealed override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (kernel, hidden, arWindow) = (configuration[Kernel], configuration[Hidden], configuration[ArWindow]);
        var layout = shape.Layout;
        var channels = kernel > 0 ? configuration[Filters] : layout.Count;
        var activation = Enum.Parse<Activation>(configuration[Update], ignoreCase: true);
        var recurrent =
            BuildRecurrent(configuration, new Gru(weights, "gru", channels, hidden, activation), channels, activation, weights);
        return new Network(shape, recurrent, new Dropout(configuration[DropoutRate]))
        {
            Convolution = kernel > 0 ? new(weights, "convolution", layout.Count, channels, kernel, Activation.Relu) : null,
            Head = Dense.StartingAtZero(weights, "head", recurrent.Size, shape.Steps * layout.Targets),
            Ar = arWindow > 0 ? new(weights, "ar", arWindow, shape.Steps) : null,
            Known = layout.Known == 0 ? null : (
                new Dense(weights, "known.hidden", layout.Known, hidden, Activation.Relu),
                Dense.StartingAtZero(weights, "known.head", hidden, layout.Targets)),
        };
    }

    protected abstract IRecurrentPart BuildRecurrent(
        Configuration configuration, Gru gru, int channels, Activation activation, WeightSet weights);

    private sealed class Network(NetworkShape shape, IRecurrentPart recurrent, Dropout dropout) : INetwork
    {
        public CausalConvolution? Convolution { get; init; }

        public required Dense Head { get; init; }

        public Autoregression? Ar { get; init; }

        public (Dense Hidden, Dense Head)? Known { get; init; }

        public Tensor Forward(Batch batch)
        {
            // Equation 1.
            var x = Convolution?.Forward(batch, dropout) ?? batch.History;

            // Equations 2 and 3, or section 3.5.
            var states = dropout.Forward(recurrent.Forward(x), batch.Pass);

            // Equation 4.
            var forecast = Head.Forward(states).view(-1, shape.Steps, shape.Layout.Targets);

            // Equations 5 and 6.
            if (Ar is not null)
            {
                forecast = forecast.Plus(Ar.Forward(batch.RecentTargets(Ar.Rows)));
            }

            return Known is { } known ? forecast.Plus(known.Head.Forward(known.Hidden.Forward(batch.Known!))) : forecast;
        }
    }
}

/// <summary>LSTNet with the recurrent-skip component of section 3.4.</summary>
internal sealed class LstNetSkip : LstNet
{
    private static readonly IntParameter Skip = new("skip", "Rows that the skip GRU jumps; 0 for none", 0, Lookback.MostRows);
    private static readonly IntParameter SkipHidden = new("skip-hidden", "Units of the skip GRU", 1, 1024) { Default = 5 };

    public override string Name => "lstnet-skip";

    public override string Summary => "Convolution, a GRU and a GRU that skips by the period, beside a linear autoregression";

    protected override IReadOnlyList<Parameter> OwnParameters => [.. base.OwnParameters, Skip, SkipHidden];

    protected override IReadOnlyList<IntParameter> Spans => [.. base.Spans, Skip];

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        configuration = base.SuitNetwork(configuration, shape);
        var half = Math.Max(1, configuration[Lookback.Window] / 2);
        return configuration.OrDefault(Skip, shape.Periods.FirstOrDefault(period => period <= half, Math.Min(PaperPeriod, half)));
    }

    protected override IRecurrentPart BuildRecurrent(
        Configuration configuration, Gru gru, int channels, Activation activation, WeightSet weights)
    {
        var (skip, units) = (configuration[Skip], configuration[SkipHidden]);
        var skipGru = skip > 0 ? new SkipGru(weights, "skip", channels, units, skip, activation) : null;
        return new Part(gru, skipGru, configuration[Hidden] + skip * units);
    }

    private sealed record Part(Gru Gru, SkipGru? SkipGru, int Size) : IRecurrentPart
    {
        public Tensor Forward(Tensor x) => SkipGru is null ? Gru.Last(x) : cat([Gru.Last(x), SkipGru.Last(x)], 1);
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
        Configuration configuration, Gru gru, int channels, Activation activation, WeightSet weights)
    {
        var score = Enum.Parse<AttentionScore>(configuration[Score], ignoreCase: true);
        return new Part(gru, new Attention(weights, "attention", configuration[Hidden], score), 2 * configuration[Hidden]);
    }

    private sealed record Part(Gru Gru, Attention Attention, int Size) : IRecurrentPart
    {
        public Tensor Forward(Tensor x)
        {
            var states = Gru.States(x);
            var last = states.select(1, -1);
            return cat([Attention.Context(states, last), last], 1);
        }
    }
}
