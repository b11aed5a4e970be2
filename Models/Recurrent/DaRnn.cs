using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// Qin, Song, Chen, Cheng, Jiang and Cottrell, "A Dual-Stage Attention-Based Recurrent Neural Network for Time Series
/// Prediction" (2017). Departures: those of <see cref="RecurrentModel"/>; the driving series end at the origin, where the paper
/// reads them at the forecast row too; the targets are among them, so that no covariate is needed; the decoder's input has a
/// value for each target; the paper's two last linear layers are one.
/// </summary>
internal sealed class DaRnn : RecurrentModel
{
    public override string Name => "da-rnn";

    public override string Summary => "An LSTM encoder with attention over the input columns, and a decoder with attention over time";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [ArWindow];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults;

    /// <summary>Section 3.4 of the MTNet paper.</summary>
    public override Grid PaperGrid(ProblemShape shape) => OverWindows(shape, PowersOfTwo(0, 9)).Over(Hidden, 32, 50, 100);

    /// <summary>Short, since the cost grows with the window's square.</summary>
    protected override int SuitedWindow(Configuration configuration, ProblemShape shape) => Math.Min(UsualPeriod, Lookback.Longest(shape));

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) =>
        new Network(shape, configuration[Hidden], weights, BuildReadout(configuration, shape, weights, 2 * configuration[Hidden]));

    private sealed class Network(NetworkShape shape, int hidden, WeightSet weights, Readout readout) : INetwork
    {
        private readonly AdditiveAttention inputAttention = new(weights, "input-attention", 2 * hidden, shape.Window, shape.Window);
        private readonly Lstm encoder = new(weights, "encoder", shape.Layout.Count, hidden);
        private readonly AdditiveAttention timeAttention = new(weights, "time-attention", 2 * hidden, hidden, hidden);
        private readonly Dense decoderInput = new(weights, "decoder-input", shape.Layout.Targets + hidden, shape.Layout.Targets);
        private readonly Lstm decoder = new(weights, "decoder", shape.Layout.Targets, hidden);

        public long KeptValues => 2L * shape.Window * shape.Window * (shape.Layout.Count + hidden);

        public Tensor Forward(Batch batch)
        {
            var zero = Placement.Like(batch.History).Zeros(batch.History.shape[0], hidden);
            return readout.Forward(Decode(Encode(batch, new LstmState(zero, zero)), batch, new LstmState(zero, zero)), batch);
        }

        private static Tensor Weights(AdditiveAttention attention, Tensor keys, LstmState state) =>
            attention.Scores(keys, cat([state.H, state.C], 1)).softmax(1);

        /// <summary>The first stage: each row's columns are weighed, by their whole window and the encoder's state.</summary>
        private Tensor Encode(Batch batch, LstmState state)
        {
            var (x, keys) = (batch.History.unbind(1), inputAttention.Keys(batch.History.transpose(1, 2)));
            var (alpha, h) = (new Tensor[x.Length], new Tensor[x.Length]);
            for (var t = 0; t < x.Length; t++)
            {
                alpha[t] = Weights(inputAttention, keys, state);
                state = encoder.Last(alpha[t].mul(x[t]).unsqueeze(1), state);
                h[t] = state.H;
            }

            batch.Log?.ByLabel("inputs", stack(alpha).mean([0]), feature => batch.Log.Features[feature]);
            return stack(h, dim: 1);
        }

        /// <summary>The second stage: the decoder reads the targets' history, each row with a context of the encoder's states.</summary>
        private Tensor Decode(Tensor h, Batch batch, LstmState state)
        {
            var keys = timeAttention.Keys(h);
            foreach (var y in batch.History.narrow(2, 0, shape.Layout.Targets).unbind(1))
            {
                var context = h.SumBy(Weights(timeAttention, keys, state));
                state = decoder.Last(decoderInput.Forward(cat([y, context], 1)).unsqueeze(1), state);
            }

            var beta = Weights(timeAttention, keys, state);
            batch.Log?.ByLag("lags", beta);
            return cat([state.H, h.SumBy(beta)], 1);
        }
    }
}
