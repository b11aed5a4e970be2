using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// An LSTM with the attention of Luong, Pham and Manning (2015), as sections 3.2 and 6.2 of the TPA-LSTM paper give it.
/// Departures: those of <see cref="RecurrentModel"/>; that paper does not say how the context joins the last state, so we
/// follow Luong: tanh(W [context; state]).
/// </summary>
internal sealed class LuongLstm : RecurrentModel
{
    public override string Name => "lstm-luong";

    public override string Summary => "LSTM layers with attention over their earlier states";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [LstmLayers, ArWindow];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    public override Grid PaperGrid(ProblemShape shape) => shape.HasBinaryTargets ? MusicGrid(shape) : DefaultGrid(shape);

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) => new Network(
        BuildLstm(configuration, shape, weights),
        new TemporalAttention(weights, "attention", configuration[Hidden], AttentionScore.Bilinear),
        new Projection(weights, "join", 2 * configuration[Hidden], configuration[Hidden]),
        BuildReadout(configuration, shape, weights, configuration[Hidden]),
        shape.Window);

    private sealed record Network(StackedLstm Lstm, TemporalAttention Attention, Projection Join, Readout Readout, int Window) : INetwork
    {
        public long KeptValues => Window * Lstm.KeptPerRow;

        public Tensor Forward(Batch batch)
        {
            var states = Lstm.States(batch.History, batch.Pass);
            var (before, h) = (states.narrow(1, 0, RowsBeforeLast(Window)), states.select(1, -1));

            // Equations 8 and 9.
            var alpha = Attention.Weights(before, h);
            batch.Log?.ByLag("lags", alpha, newestLag: Window - RowsBeforeLast(Window));
            return Readout.Forward(Join.Forward(cat([before.SumBy(alpha), h], 1)).tanh(), batch);
        }
    }
}
