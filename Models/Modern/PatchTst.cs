using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Modern;

/// <summary>
/// Nie, Nguyen, Sinthong and Kalagnanam, "A Time Series is Worth 64 Words: Long-term Forecasting with Transformers" (2023), the
/// supervised model. Departures: those of <see cref="SeriesModel"/>; the last patch ends at the origin, and zeros fill up the first;
/// layer norm before each sublayer replaces batch norm after it, so that a batch can be taken in pieces; ReLU replaces GELU; the context
/// is one more token; by default patches do not overlap, and there is one layer; dropout acts only before the head.
/// </summary>
internal sealed class PatchTst : SeriesModel
{
    /// <summary>The default patch gives about this many, since cost grows faster than their number.</summary>
    private const int SuitedPatches = 8;

    private static readonly IntParameter Patch = new("patch", "Rows in a patch", 1, Lookback.MostRows);
    private static readonly IntParameter Overlap = new("overlap", "Patches that a row lies in; the paper has 2", 1, 8) { Default = 1 };
    private static readonly IntParameter Layers = new("layers", "Layers of the encoder", 1, 8) { Default = 1 };
    private static readonly IntParameter Heads = new("heads", "Attention heads, which share the hidden units", 1, 64) { Default = 2 };

    public override string Name => "patchtst";

    public override string Summary => "A transformer over patches of a series' window";

    protected override IReadOnlyList<Parameter> BodyParameters => [Patch, Overlap, Layers, Heads];

    protected override (int Hidden, double Rate) Usual => (32, 0.003);

    public override Space SearchSpace(ProblemShape shape) => base.SearchSpace(shape).Over(Layers, 1, 2).Over(Overlap, 1, 2);

    protected override (int Layers, double Products, double Values) BodyCost(Configuration configuration, ProblemShape shape)
    {
        var (layers, hidden, window) = (configuration[Layers], (double)configuration[Hidden], configuration[Lookback.Window]);
        var tokens = 1 + (double)configuration[Overlap] * window / Math.Min(configuration[Patch], window);
        var products = hidden * (window + tokens * (shape.Horizon.Steps + 8 * layers * hidden));
        var values = 2.0 * window + layers * tokens * (16 * hidden + 8 * configuration[Heads] * tokens);
        return (2 + 10 * layers, products, values);
    }

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        // Patches of whole periods all start at the same place in the period.
        configuration = base.SuitNetwork(configuration, shape);
        var rows = (configuration[Lookback.Window] - 1) / SuitedPatches + 1;
        var period = shape.Periods.FirstOrDefault(period => period <= 2 * rows, 1);
        return configuration.OrDefault(Patch, period * Math.Max(1, Math.Round((double)rows / period)));
    }

    protected override ISeriesBody BuildBody(Configuration configuration, NetworkShape shape, WeightSet weights, bool hasContext) =>
        new Body(configuration, shape, weights, hasContext);

    private sealed class Body : ISeriesBody
    {
        private readonly int patch, stride, patches, padding;
        private readonly Dense embedding, head;
        private readonly Weight positions;
        private readonly EncoderLayer[] layers;
        private readonly Dropout dropout;

        public Body(Configuration configuration, NetworkShape shape, WeightSet weights, bool hasContext)
        {
            patch = Math.Min(configuration[Patch], shape.Window);
            stride = Math.Max(1, patch / configuration[Overlap]);
            patches = (shape.Window - patch + stride - 1) / stride + 1;
            padding = (patches - 1) * stride + patch - shape.Window;

            var (hidden, heads, tokens) = (configuration[Hidden], configuration[Heads], patches + (hasContext ? 1L : 0));
            dropout = new Dropout(configuration[DropoutRate]);
            embedding = new Dense(weights, "embedding", patch, hidden);
            positions = weights.Uniform("positions", [patches, hidden], hidden);
            layers = [.. Enumerable.Range(0, configuration[Layers]).Select(i => new EncoderLayer(weights, $"layer.{i}", hidden, heads))];
            head = Dense.StartingAtZero(weights, "head", int.CreateSaturating(tokens * hidden), shape.Steps);
            KeptValues = tokens * (patch + layers.Length * (24L * hidden + 3 * heads * tokens));
        }

        public long KeptValues { get; }

        public (Tensor Forecast, Tensor State) Forward(Tensor y, Tensor? context, Batch batch)
        {
            // Patching, projection and position embedding. The tokens of all samples then lie in rows, which is quickest.
            var (samples, padded) = (y.shape[0], padding == 0 ? y : nn.functional.pad(y, [padding, 0]));
            var tokens = embedding.Forward(padded.unfold(1, patch, stride).contiguous(), positions.Value);
            var x = (context is null ? tokens : cat([tokens, context.unsqueeze(1)], 1)).flatten(0, 1);

            Tensor? attention = null;
            foreach (var layer in layers)
            {
                (x, attention) = layer.Forward(x, samples);
            }

            if (batch.Log is { } log)
            {
                var received = attention!.mean([0, 1]).narrow(0, 0, patches);
                log.ByLag("patches", received.div(received.sum()), stride);
            }

            // The flatten head.
            var flat = x.view(samples, -1);
            return (head.Forward(dropout.Forward(flat, batch.Count, batch.Pass)), flat.narrow(1, -x.shape[1], x.shape[1]));
        }
    }

    private sealed class EncoderLayer
    {
        private readonly int heads, size;
        private readonly Dense queries, keys, values, join, widen, narrow;

        public EncoderLayer(WeightSet weights, string name, int hidden, int heads)
        {
            (this.heads, size) = (heads, (hidden - 1) / heads + 1);
            queries = new Dense(weights, $"{name}.queries", hidden, heads * size);
            keys = new Dense(weights, $"{name}.keys", hidden, heads * size);
            values = new Dense(weights, $"{name}.values", hidden, heads * size);
            join = new Dense(weights, $"{name}.join", heads * size, hidden);
            widen = new Dense(weights, $"{name}.widen", hidden, 2 * hidden, Activation.Relu);
            narrow = new Dense(weights, $"{name}.narrow", 2 * hidden, hidden);
        }

        /// <param name="x">[sample × token, hidden].</param>
        /// <returns>The new tokens, and the attention weights [sample × head, query, key].</returns>
        public (Tensor Tokens, Tensor Attention) Forward(Tensor x, long samples)
        {
            using Scalar root = Math.Sqrt(size);
            var (normal, tokens) = (LayerNorm.Forward(x), x.shape[0] / samples);
            var attention = ByHead(queries).bmm(ByHead(keys).transpose(1, 2)).div(root).softmax(2);
            var mixed = attention.bmm(ByHead(values)).view(samples, heads, tokens, size).transpose(1, 2).reshape(-1, heads * size);
            x = join.Forward(mixed, x);
            return (narrow.Forward(widen.Forward(LayerNorm.Forward(x)), x), attention);

            Tensor ByHead(Dense layer) =>
                layer.Forward(normal).view(samples, tokens, heads, size).transpose(1, 2).reshape(-1, tokens, size);
        }
    }
}
