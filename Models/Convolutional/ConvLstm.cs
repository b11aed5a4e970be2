using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Convolutional;

/// <summary>
/// The encoder and decoder of the M-TCN paper's section 3.3, on the cell of Shi and others, "Convolutional LSTM Network" (2015).
/// Departures: the gates have no peepholes; all encoder layers have one size; the oldest rows that do not fill a segment are left out;
/// the known covariates of a forecast row join the decoder's input.
/// </summary>
internal sealed class ConvLstm : ConvolutionalModel
{
    private const int Kernel = 3, UsualSegments = 3;

    private static readonly IntParameter Layers = new("layers", "Layers of the encoder", 1, 3) { Default = 1 };

    private static readonly IntParameter Segments =
        new("segments", "Equal parts of the window, which the encoder reads in turn", 1, Lookback.MostRows);

    public override string Name => "conv-lstm";

    public override string Summary => "A convolutional LSTM over the window's segments, and an LSTM that unfolds its state";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [Filters, Segments, Layers];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64).Over(Filters, 16);

    public override Grid PaperGrid(ProblemShape shape) =>
        PaperSgd(shape).Over(Segments, 1, 3, 7).Over(Layers, 1, 2).Over(Filters, 64).Over(Hidden, 200);

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        var fewestRows = configuration.Values.ContainsKey(Segments.Name) ? configuration[Segments] : 1;
        configuration = base.SuitNetwork(configuration.OrDefault(Lookback.Window, Math.Max(Lookback.Suited(shape), fewestRows)), shape);
        var window = configuration[Lookback.Window];
        var segments = shape.Periods.Where(period => period <= window).Select(period => window / period).FirstOrDefault(UsualSegments);
        return configuration.OrDefault(Segments, Math.Min(segments, window));
    }

    protected override string? WhyInconsistent(Configuration configuration) => configuration[Segments] > configuration[Lookback.Window]
        ? $"Too short a window for segments: needs {configuration[Segments]}, has {configuration[Lookback.Window]}."
        : null;

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (filters, hidden, segments) = (configuration[Filters], configuration[Hidden], configuration[Segments]);
        var encoder = Enumerable.Range(0, configuration[Layers]).Select(layer => new Encoder(filters, new CentredConvolution(
            weights, $"encoder{layer}", new FilterShape((layer == 0 ? shape.Layout.Count : filters) + filters, 4 * filters, Kernel))));
        var inputs = int.CreateSaturating((long)(shape.Window / segments) * filters + shape.Layout.Known);
        return new Network(
            shape, segments, [.. encoder], new Dropout(configuration[DropoutRate]),
            new Lstm(weights, "decoder", inputs, hidden), new Dense(weights, "head", hidden, shape.Layout.Targets))
        {
            // The cells keep their gates and states for every row, and the decoder a copy of the code for every step.
            KeptValues = 16L * shape.Window * filters * configuration[Layers] + shape.Steps * (3L * inputs + 8 * hidden),
        };
    }

    /// <param name="Gates">From a segment and the state before it to i, f, the candidate and o.</param>
    private sealed record Encoder(int Filters, CentredConvolution Gates)
    {
        /// <summary>From segments, each [batch, channels, rows], to the state after each, [batch, filters, rows].</summary>
        public Tensor[] Forward(Tensor[] segments)
        {
            var states = new Tensor[segments.Length];
            var h = Placement.Like(segments[0]).Zeros(segments[0].shape[0], Filters, segments[0].shape[2]);
            var c = h;
            foreach (var (t, x) in segments.Index())
            {
                var sums = Gates.Forward(cat([x, h], 1), pass: null).chunk(4, dim: 1);
                c = sums[1].sigmoid().mul(c).PlusProduct(sums[0].sigmoid(), sums[2].tanh());
                states[t] = h = sums[3].sigmoid().mul(c.tanh());
            }

            return states;
        }
    }

    private sealed class Network(NetworkShape shape, int segments, Encoder[] encoder, Dropout dropout, Lstm decoder, Dense head) : INetwork
    {
        public required long KeptValues { get; init; }

        public Tensor Forward(Batch batch)
        {
            var rows = shape.Window - shape.Window % segments;
            var parts = batch.History.narrow(1, shape.Window - rows, rows).transpose(1, 2).chunk(segments, dim: 2);
            var code = dropout.Forward(encoder.Aggregate(parts, (x, layer) => layer.Forward(x))[^1].flatten(1), batch.Pass);

            // The decoder reads the same code at every step.
            var inputs = code.unsqueeze(1).expand(-1, shape.Steps, -1);
            return head.Forward(decoder.States(batch.Known is { } known ? cat([inputs, known], 2) : inputs).Outputs);
        }
    }
}
