using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Benchmarks.Training;

/// <summary>The smallest network around the LSTM layer: its last output, dropout and a dense head.</summary>
internal sealed class PlainLstm : NetworkModel
{
    public override string Name => "lstm";

    public override string Summary => "One LSTM layer";

    protected override IReadOnlyList<Parameter> OwnParameters => [];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults;

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) => new Network(
        new Lstm(weights, "lstm", shape.Layout.Count, configuration[Hidden]),
        new Dropout(configuration[DropoutRate]),
        Dense.StartingAtZero(weights, "head", configuration[Hidden], shape.Layout.Targets));

    private sealed record Network(Lstm Lstm, Dropout Dropout, Dense Head) : INetwork
    {
        public Tensor Forward(Batch batch) => Head.Forward(Dropout.Forward(Lstm.Last(batch.History).H, batch.Pass)).unsqueeze(1);
    }
}
