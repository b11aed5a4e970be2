using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// The RNN-GRU that the LSTNet and MTNet papers compare with: one GRU, and a dense layer on its last state.
/// Departures: those of <see cref="RecurrentModel"/>.
/// </summary>
internal sealed class PlainGru : RecurrentModel
{
    public override string Name => "gru";

    public override string Summary => "One GRU and a dense layer";

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [ArWindow, Update with { Default = "tanh" }];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    /// <summary>Section 3.4 of the MTNet paper.</summary>
    public override Grid PaperGrid(ProblemShape shape) => OverWindows(shape, PowersOfTwo(0, 9)).Over(Hidden, 32, 50, 100);

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) => new Network(
        new Gru(weights, "gru", shape.Layout.Count, configuration[Hidden], Chosen<Activation>(configuration, Update)),
        BuildReadout(configuration, shape, weights, configuration[Hidden]),
        (long)shape.Window * StackedLstm.KeptPerUnit * configuration[Hidden]);

    private sealed record Network(Gru Gru, Readout Readout, long KeptValues) : INetwork
    {
        public Tensor Forward(Batch batch) => Readout.Forward(Gru.Last(batch.History), batch);
    }
}
