using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// The LSTM that the TPA-LSTM paper compares with (its section 3.1): a dense layer on the top layer's last output.
/// Departures: those of <see cref="RecurrentModel"/>.
/// </summary>
internal sealed class PlainLstm : RecurrentModel
{
    public override string Name => "lstm";

    public override string Summary => "LSTM layers and a dense layer";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [LstmLayers, ArWindow];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    public override Grid PaperGrid(ProblemShape shape) => shape.HasBinaryTargets ? MusicGrid(shape) : DefaultGrid(shape);

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) => new Network(
        BuildLstm(configuration, shape, weights), BuildReadout(configuration, shape, weights, configuration[Hidden]), shape.Window);

    private sealed record Network(StackedLstm Lstm, Readout Readout, int Window) : INetwork
    {
        public long KeptValues => Window * Lstm.KeptPerRow;

        public Tensor Forward(Batch batch) => Readout.Forward(Lstm.Last(batch.History, batch.Pass), batch);
    }
}
