using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Modern;

/// <summary>
/// Challu, Olivares, Oreshkin, Garza, Mergenthaler-Canseco and Dubrawski, "N-HiTS: Neural Hierarchical Interpolation for Time Series
/// Forecasting" (2023). Departures: those of <see cref="SeriesModel"/>; a stack is one block; one rate sets both a block's pooling and
/// the spacing of its knots; the context is added in each block's first layer.
/// </summary>
internal sealed class NHits : SeriesModel
{
    private static readonly IntParameter Blocks = new("blocks", "Blocks, from the coarsest to the finest", 1, 8) { Default = 3 };
    private static readonly IntParameter Layers = new("layers", "Hidden layers of a block", 1, 8) { Default = 2 };
    private static readonly IntParameter Rate = new("rate", "How many times coarser each block is than the next", 1, 64) { Default = 4 };

    public override string Name => "nhits";

    public override string Summary => "Perceptrons that each forecast one scale of a series, from coarse to fine";

    protected override IReadOnlyList<Parameter> BodyParameters => [Blocks, Layers, Rate];

    protected override (int Hidden, double Rate) Usual => (128, 0.001);

    public override Space SearchSpace(ProblemShape shape) => base.SearchSpace(shape).Over(Rate, 1, 2, 4).Over(Layers, 2, 3);

    protected override (int Layers, double Products, double Values) BodyCost(Configuration configuration, ProblemShape shape)
    {
        var (blocks, layers, hidden) = (configuration[Blocks], configuration[Layers], (double)configuration[Hidden]);
        var rows = (configuration[Lookback.Window] + shape.Horizon.Steps) * (1 + (blocks - 1) * 2.0 / configuration[Rate]);
        var products = hidden * (rows + blocks * (layers - 1) * hidden);
        return (blocks * (layers + 2), products, 4 * (rows + blocks * layers * hidden));
    }

    protected override ISeriesBody BuildBody(Configuration configuration, NetworkShape shape, WeightSet weights, bool hasContext)
    {
        var count = configuration[Blocks];
        return new Body([.. Enumerable.Range(0, count).Select(NewBlock)])
        {
            KeptValues = count * (4L * configuration[Layers] * configuration[Hidden] + 4L * shape.Window + 2L * shape.Steps),
        };

        Block NewBlock(int block)
        {
            var rate = (int)Math.Min(Math.Pow(configuration[Rate], count - 1 - block), shape.Window);
            return new Block(configuration, shape, weights, $"block.{block}", rate, isLast: block == count - 1);
        }
    }

    private sealed class Body(Block[] blocks) : ISeriesBody
    {
        public required long KeptValues { get; init; }

        public (Tensor Forecast, Tensor State) Forward(Tensor y, Tensor? context, Batch batch)
        {
            // Each block reads what those before it left unexplained, and their forecasts add up.
            Tensor? forecast = null, h = null;
            foreach (var block in blocks)
            {
                h = block.Encode(y, context, batch);
                y = block.Backcast is null ? y : y.Minus(block.Backcast.Forward(h));
                forecast = forecast?.Plus(block.Forecast.Forward(h)) ?? block.Forecast.Forward(h);
            }

            return (forecast!, h!);
        }
    }

    private sealed class Block
    {
        private readonly int rate;
        private readonly Dense[] layers;
        private readonly Dropout dropout;

        public Block(Configuration configuration, NetworkShape shape, WeightSet weights, string name, int rate, bool isLast)
        {
            var (hidden, pooled) = (configuration[Hidden], (shape.Window - 1) / rate + 1);
            (this.rate, dropout) = (rate, new Dropout(configuration[DropoutRate]));
            layers =
            [
                .. Enumerable.Range(0, configuration[Layers])
                    .Select(i => new Dense(weights, $"{name}.layer.{i}", i == 0 ? pooled : hidden, hidden, Activation.Relu)),
            ];
            Backcast = isLast ? null : new Curve(weights, $"{name}.backcast", hidden, shape.Window, rate);
            Forecast = new Curve(weights, $"{name}.forecast", hidden, shape.Steps, rate);
        }

        public Curve? Backcast { get; }

        public Curve Forecast { get; }

        public Tensor Encode(Tensor y, Tensor? context, Batch batch)
        {
            // Multi-rate sampling, then the perceptron.
            var pooled = rate == 1 ? y : nn.functional.max_pool1d(y, rate, rate, ceil_mode: true);
            var h = layers.Skip(1).Aggregate(layers[0].Forward(pooled, context), (x, layer) => layer.Forward(x));
            return dropout.Forward(h, batch.Count, batch.Pass);
        }
    }

    /// <summary>Hierarchical interpolation: a knot for every so many rows, joined by straight lines.</summary>
    private sealed class Curve
    {
        private readonly Dense knots;
        private readonly FixedMatrix? interpolation;

        public Curve(WeightSet weights, string name, int hidden, int rows, int rate)
        {
            var count = (rows - 1) / rate + 1;
            knots = Dense.StartingAtZero(weights, name, hidden, count);
            interpolation = count == rows ? null : FixedMatrix.Interpolation(weights, count, rows);
        }

        public Tensor Forward(Tensor h) => interpolation?.Forward(knots.Forward(h)) ?? knots.Forward(h);
    }
}
