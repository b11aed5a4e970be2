using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// Chang, Sun, Wu and Lin, "A Memory-Network Based Solution for Multivariate Time-Series Forecasting" (2018), section 2.2.
/// The window is cut into equal blocks: the newest is Q, the others are the memory, and any older rows left over are not read.
/// Departures: those of <see cref="RecurrentModel"/>; the AR part may read further back than Q; the paper gives no formula for
/// the attention over time, so ours scales row t by T × softmax(vᵀ tanh(W xₜ + b)), which changes nothing where it is even.
/// </summary>
internal sealed class MtNet : RecurrentModel
{
    private const int PaperMemories = 7, ShortestSuitedBlock = 4, LongestSuitedBlock = 48;

    private static readonly IntParameter Memories = new("memories", "Blocks of the window before the newest; 0 for none", 0, 1024);
    private static readonly FlagParameter TimeAttention = new("time-attention", "Whether the encoders weigh their rows") { Default = true };

    public override string Name => "mtnet";

    public override string Summary => "Attention over encoded blocks of older history, beside a linear autoregression";

    protected override IReadOnlyList<Parameter> OwnParameters => [Memories, Filters, Kernel, TimeAttention, ArWindow, Update];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults;

    public override Grid DefaultGridOnGpu(ProblemShape shape) => DefaultGrid(shape).Over(Update, "tanh");

    /// <summary>Section 3.4, whose input length is taken to be that of a block.</summary>
    public override Grid PaperGrid(ProblemShape shape) => OverWindows(shape, PowersOfTwo(0, 9).Select(block => (PaperMemories + 1) * block))
        .Over(Memories, Math.Min(PaperMemories, Lookback.Longest(shape) - 1)).Over(Hidden, 32, 50, 100).Over(DropoutRate, 0.2);

    protected override bool HasArPart(ProblemShape shape) => true;

    protected override int SuitedWindow(Configuration configuration, ProblemShape shape)
    {
        var (memories, kernel) = (configuration.Values.ContainsKey(Memories.Name), Math.Max(1, SetOrZero(configuration, Kernel)));
        var blocks = 1 + (memories ? configuration[Memories] : PaperMemories);
        var block = Math.Max(kernel, shape.Periods.FirstOrDefault(period => period <= LongestSuitedBlock, UsualPeriod));
        return Math.Max(Math.Min(blocks * block, Lookback.Longest(shape)), memories ? blocks * kernel : kernel);
    }

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        configuration = base.SuitNetwork(configuration, shape);
        var window = configuration[Lookback.Window];
        var shortestBlock = Math.Max(SetOrZero(configuration, Kernel), Math.Clamp(window / 2, 1, ShortestSuitedBlock));
        configuration = configuration.OrDefault(Memories, Math.Clamp(window / shortestBlock - 1, 0, PaperMemories));
        return configuration
            .OrDefault(Filters, configuration[Hidden])
            .OrDefault(Kernel, Math.Clamp(Block(configuration) / 2, 1, UsualKernel));
    }

    protected override string? WhyInconsistent(Configuration configuration)
    {
        var (needed, window) = ((configuration[Memories] + 1L) * Math.Max(1, configuration[Kernel]), configuration[Lookback.Window]);
        return needed > window
            ? $"Too short a window for memories and kernel: needs {needed}, has {window}."
            : base.WhyInconsistent(configuration);
    }

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (memories, block) = (configuration[Memories], Block(configuration));
        return new Network(
            memories,
            block,
            new Encoder(configuration, shape, weights, "query"),
            memories == 0 ? null : (new(configuration, shape, weights, "memory"), new(configuration, shape, weights, "context")),
            BuildReadout(configuration, shape, weights, (memories + 1) * configuration[Hidden]))
        {
            KeptValues = 2L * shape.Window * (6 * configuration[Filters] + 5 * configuration[Hidden]),
        };
    }

    private static int Block(Configuration configuration) => configuration[Lookback.Window] / (configuration[Memories] + 1);

    private sealed class Network(int memories, int block, Encoder query, (Encoder In, Encoder Out)? memory, Readout readout) : INetwork
    {
        public long KeptValues { get; init; }

        public Tensor Forward(Batch batch)
        {
            // Equation 7.
            var u = query.Forward(batch.Newest(block), blocks: 1);
            if (memory is not { } encoders)
            {
                return readout.Forward(u.squeeze(1), batch);
            }

            // Equations 6 and 9.
            var all = batch.Newest((memories + 1) * block);
            var (m, c) = (encoders.In.Forward(all, memories), encoders.Out.Forward(all, memories));

            // Equations 8 and 10.
            var p = m.DotEach(u.squeeze(1)).softmax(1);
            batch.Log?.ByLag("memory blocks", p, block, newestLag: block);
            var o = c.mul(p.unsqueeze(2));

            // Equations 11 to 13.
            return readout.Forward(cat([u, o], 1).flatten(1), batch);
        }
    }

    private sealed class Encoder
    {
        private readonly int block, kernel;
        private readonly Dropout dropout;
        private readonly CausalConvolution? convolution;
        private readonly (Dense Hidden, Projection Score)? attention;
        private readonly Gru gru;

        public Encoder(Configuration configuration, NetworkShape shape, WeightSet weights, string name)
        {
            (block, kernel, dropout) = (Block(configuration), configuration[Kernel], new Dropout(configuration[DropoutRate]));
            var (channels, hidden) = (kernel > 0 ? configuration[Filters] : shape.Layout.Count, configuration[Hidden]);
            convolution = kernel > 0 ? new(weights, $"{name}.convolution", shape.Layout.Count, channels, kernel, Activation.Relu) : null;
            attention = !configuration[TimeAttention] ? null : (
                new Dense(weights, $"{name}.attention.hidden", channels, hidden, Activation.Tanh),
                new Projection(weights, $"{name}.attention.score", hidden, 1));
            gru = new Gru(weights, $"{name}.gru", channels, hidden, Chosen<Activation>(configuration, Update));
        }

        /// <summary>From the oldest blocks of each window to [batch, block, hidden].</summary>
        public Tensor Forward(Batch batch, int blocks)
        {
            // Equation 1. One sweep serves all blocks; the outputs whose filter reaches before their own block are then cut.
            var x = convolution?.Forward(batch, dropout) ?? batch.History;
            var (windows, channels, rows) = (x.shape[0], x.shape[2], block - Math.Max(0, kernel - 1));
            x = x.view(windows, -1, block, channels).narrow(1, 0, blocks).narrow(2, block - rows, rows).reshape(-1, rows, channels);

            if (attention is { } layers)
            {
                using TorchSharp.Scalar length = rows;
                x = x.mul(layers.Score.Forward(layers.Hidden.Forward(x)).squeeze(2).softmax(1).mul(length).unsqueeze(2));
            }

            // Equations 2 to 5.
            return gru.Last(x).view(windows, blocks, -1);
        }
    }
}
