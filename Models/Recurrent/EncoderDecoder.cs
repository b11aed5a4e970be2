using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// Cinar, Mirisaee, Goswami, Gaussier, Aït-Bachir and Strijov, "Position-based Content Attention for Time Series Forecasting with
/// Sequence-to-sequence RNNs" (2017), section 3. Departures: those of <see cref="RecurrentModel"/>; the decoder, whose start the
/// paper leaves open, starts from a tanh layer on the newest row's states, and is fed its own forecasts in training too; for the
/// last step only, it takes that one step; all labels of categories make one variable; one encoder may read all columns.
/// </summary>
internal abstract class EncoderDecoder : RecurrentModel
{
    /// <summary>As many as the paper uses. The cost of separate encoders grows with each.</summary>
    private const int MostSuitedEncoders = 4;

    private static readonly IntParameter AttentionUnits = new("attention-units", "Units of the attention; as hidden unless set", 1, 4096);
    private static readonly RealParameter Penalty =
        new("penalty", "Weight of the squared weights, against the mean loss", 0, 1e6) { Default = 0 };

    /// <summary>What scales the states by their distance from the forecast row.</summary>
    protected enum Pi
    {
        None,
        Vector,
        Matrix,
    }

    protected static ChoiceParameter Multivariate { get; } = new(
        "multivariate", "An encoder and an attention for each variable; an encoder each under one attention; or one of both",
        ["separate", "concatenated", "joint"]);

    protected override IReadOnlyList<Parameter> OwnParameters => [AttentionUnits, Multivariate, Penalty, ArWindow];

    /// <summary>With an AR part first, which follows a level that training never saw, and then as in the paper.</summary>
    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(ArWindow, Math.Min(UsualPeriod, Lookback.Suited(shape)), 0);

    /// <summary>Section 4.</summary>
    public override Grid PaperGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 128, 256).Over(AttentionUnits, 256, 512)
        .Over(Penalty, 1e-4).Over(DropoutRate, 0)
        .Over(TrainingParameters.LearningRate, 0.001).Over(TrainingParameters.Batch, 64).With(OverLosses(shape, "l2"));

    /// <summary>Decoding step by step, it has hardly begun to learn when a search's time is up.</summary>
    protected override double PromiseOnLongData => 0.005;

    protected static bool HasFewColumns(ProblemShape shape) =>
        shape.Targets + shape.PastCovariates + shape.KnownCovariates <= MostSuitedEncoders;

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape) => base.SuitNetwork(configuration, shape)
        .OrDefault(AttentionUnits, configuration[Hidden])
        .OrDefault(Multivariate, HasFewColumns(shape) && !configuration[InputParameters.Calendar] ? "separate" : "joint");

    protected abstract Pi PiOf(Configuration configuration);

    protected sealed override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) =>
        new Network(configuration, shape, weights, PiOf(configuration));

    private sealed class Network : INetwork
    {
        private readonly NetworkShape shape;
        private readonly Encoder[] encoders;
        private readonly Attender[] attenders;
        private readonly Dense start, head;
        private readonly Lstm decoder;
        private readonly Dropout dropout;
        private readonly Bypass bypass;
        private readonly IReadOnlyList<Weight> penalised;
        private readonly double penalty;

        public Network(Configuration configuration, NetworkShape shape, WeightSet weights, Pi pi)
        {
            (this.shape, dropout, penalty) = (shape, new Dropout(configuration[DropoutRate]), configuration[EncoderDecoder.Penalty]);
            var (n, units, mode) = (configuration[Hidden], configuration[AttentionUnits], configuration[Multivariate]);

            // Section 3.3.
            var variables = mode == "joint" ? [(0, shape.Layout.Count)] : Variables(shape.Layout);
            encoders = [.. variables.Select((features, k) => new Encoder(weights, $"encoder.{k}", features.First, features.Count, n))];
            var (size, count) = (2 * n * encoders.Length, mode == "separate" ? encoders.Length : 1);
            attenders =
            [
                .. Enumerable.Range(0, count)
                    .Select(k => new Attender(weights, $"attention.{k}", pi, shape.Window, n, size / count, units)),
            ];

            start = new Dense(weights, "start", size, n, Activation.Tanh);
            decoder = new Lstm(weights, "decoder", shape.Layout.Targets + size, n, peepholes: true);
            head = Dense.StartingAtZero(weights, "head", n, shape.Layout.Targets);
            penalised = weights.Declared;
            bypass = BuildBypass(configuration, shape, weights);
            KeptValues = shape.Window * ((long)StackedLstm.KeptPerUnit * size + shape.Steps * (3L * units * count + size));
        }

        public long KeptValues { get; }

        public Tensor Forward(Batch batch)
        {
            var x = batch.History;
            Tensor[] h = [.. encoders.Select(encoder => encoder.Forward(x))];
            h = h.Length == attenders.Length ? h : [cat(h, 2)];
            var attend = attenders.Zip(h, (attender, states) => attender.Over(states)).ToArray();

            var s = start.Forward(cat([.. h.Select(states => states.select(1, -1))], 1));
            var (state, y) = (new LstmState(s, zeros_like(s)), x.select(1, -1).narrow(1, 0, shape.Layout.Targets));
            var bypassed = bypass.AddTo(Placement.Like(x).Zeros(x.shape[0], shape.Steps, shape.Layout.Targets), batch).unbind(1);
            var (forecasts, alpha) = (new Tensor[shape.Steps], new Tensor[shape.Steps][]);
            for (var i = 0; i < shape.Steps; i++)
            {
                // Equation 1, 2 or 3.
                alpha[i] = Array.ConvertAll(attend, weigh => weigh(state.H, shape.FirstStep + i));
                var contexts = h.Zip(alpha[i], WeightedRows.SumBy);

                // Section 3.1.
                state = decoder.Last(cat([y, .. contexts], 1).unsqueeze(1), state);
                forecasts[i] = y = head.Forward(dropout.Forward(state.H, batch.Pass)).Plus(bypassed[i]);
            }

            if (batch.Log is { } log)
            {
                Note(alpha, log);
            }

            return stack(forecasts, dim: 1);
        }

        public Tensor? Penalty(long trainingRows) => SquaredWeights.Times(penalty, penalised);

        private static (int First, int Count)[] Variables(FeatureLayout layout)
        {
            var firstLabel = layout.Targets + layout.PastNumbers;
            return
            [
                .. Enumerable.Range(0, layout.Count)
                    .Where(feature => feature <= firstLabel || feature >= firstLabel + layout.Labels)
                    .Select(feature => (feature, feature == firstLabel ? Math.Max(1, layout.Labels) : 1)),
            ];
        }

        /// <summary>Averaged over the forecast steps, as in the paper's figure 2.</summary>
        private void Note(Tensor[][] alpha, AttentionLog log)
        {
            for (var k = 0; k < attenders.Length; k++)
            {
                var variable = encoders[k].Count > 1 ? "categories" : log.Features[encoders[k].First];
                log.ByLag(attenders.Length == 1 ? "lags" : $"lags of {variable}", stack(alpha.Select(step => step[k])).mean([0]));
            }
        }
    }

    /// <summary>The bidirectional peephole LSTM of section 3.1, over some neighbouring features.</summary>
    private sealed class Encoder(WeightSet weights, string name, int first, int count, int hidden)
    {
        private readonly Lstm forward = new(weights, $"{name}.forward", count, hidden, peepholes: true);
        private readonly Lstm backward = new(weights, $"{name}.backward", count, hidden, peepholes: true) { Reversed = true };

        public int First => first;

        public int Count => count;

        public Tensor Forward(Tensor history)
        {
            var x = history.narrow(2, first, count).contiguous();
            return cat([forward.States(x).Outputs, backward.States(x).Outputs], 2);
        }
    }

    private sealed class Attender(WeightSet weights, string name, Pi kind, int window, int querySize, int stateSize, int units)
    {
        private readonly AdditiveAttention attention = new(weights, name, querySize, stateSize, units);

        /// <summary>A row for each distance, from 1 to the window. It starts at ones, which is the plain attention.</summary>
        private readonly Weight? pi =
            kind == Pi.None ? null : weights.Add($"{name}.pi", [window, kind == Pi.Matrix ? stateSize : 1], (_, _) => 1);

        /// <summary>The weights α [batch, time] over some states, given the decoder's state and the forecast step i.</summary>
        public Func<Tensor, int, Tensor> Over(Tensor h)
        {
            if (pi is null)
            {
                var plain = attention.Keys(h);
                return (s, _) => attention.Scores(plain, s).softmax(1);
            }

            var (byRow, within) = (pi.Value.flip(0), ones([window, 1], h.dtype, h.device));
            var unscaled = kind == Pi.Vector ? attention.Keys(h) : null;
            return (s, i) =>
            {
                var keys = unscaled?.mul(ForStep(byRow, i)) ?? attention.Keys(h.mul(ForStep(byRow, i)));
                return attention.Scores(keys, s).mul(ForStep(within, i).squeeze(1)).softmax(1);
            };
        }

        /// <summary>Row j lies i + T - j before step i: rows meant for step 1 move down by i - 1, and those beyond T are 0.</summary>
        private Tensor ForStep(Tensor rows, int i) => nn.functional.pad(rows, [0, 0, i - 1, 0]).narrow(0, 0, window);
    }
}

/// <summary>The content attention of equation 1.</summary>
internal sealed class RnnA : EncoderDecoder
{
    public override string Name => "rnn-a";

    public override string Summary => "A bidirectional LSTM encoder, and a decoder with attention over its states";

    protected override Pi PiOf(Configuration configuration) => Pi.None;
}

/// <summary>The position-based attention of equations 2 and 3, and of section 3.3.</summary>
internal sealed class RnnPi : EncoderDecoder
{
    private static readonly IntParameter Variant =
        new("variant", "What is learned for each distance: 1, a number; 2, a vector; 3, a vector over concatenated encoders", 1, 3)
        { Default = 1 };

    public override string Name => "rnn-pi";

    public override string Summary => "An LSTM encoder and decoder whose attention learns which distances matter";

    protected override IReadOnlyList<Parameter> OwnParameters => [Variant, .. base.OwnParameters];

    /// <summary>With one column, variant 3 is variant 2.</summary>
    public override Grid PaperGrid(ProblemShape shape) => FeatureLayout.Guess(shape).Count > 1 && HasFewColumns(shape)
        ? base.PaperGrid(shape).Over(Variant, 1, 2, 3)
        : base.PaperGrid(shape).Over(Variant, 1, 2);

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape) =>
        base.SuitNetwork(configuration[Variant] == 3 ? configuration.OrDefault(Multivariate, "concatenated") : configuration, shape);

    protected override string? WhyInconsistent(Configuration configuration) =>
        configuration[Variant] == 3 && configuration[Multivariate] != "concatenated"
            ? $"Variant 3 needs multivariate=concatenated, has {configuration[Multivariate]}."
            : base.WhyInconsistent(configuration);

    protected override Pi PiOf(Configuration configuration) => configuration[Variant] == 1 ? Pi.Vector : Pi.Matrix;
}
