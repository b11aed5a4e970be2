using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Convolutional;

/// <summary>What the networks of the M-TCN paper share, above all how it trains them (algorithm 1 and section 4.5).</summary>
internal abstract class ConvolutionalModel : NetworkModel
{
    private const int PaperEpochs = 200, PaperBatch = 100;

    public sealed override Covariates Covariates => Covariates.Past | Covariates.Known;

    protected static IntParameter Filters { get; } = new("filters", "Filters of a convolution; as hidden unless set", 1, 4096);

    protected static string PaperLoss(ProblemShape shape) => shape.HasBinaryTargets ? TrainingParameters.CrossEntropy : "l2";

    protected static Grid PaperAdam(ProblemShape shape, int batch = PaperBatch) =>
        PaperSchedule(shape, batch).Over(TrainingParameters.LearningRate, 0.001);

    protected static Grid PaperSgd(ProblemShape shape) => PaperSchedule(shape, PaperBatch)
        .Over(TrainingParameters.Optimizer, "sgd").Over(TrainingParameters.Momentum, 0).Over(TrainingParameters.LearningRate, 0.05);

    /// <summary>A dense layer with outputs for every step and target, and a term for the known covariates of the forecast rows.</summary>
    protected static Readout BuildReadout(Configuration configuration, NetworkShape shape, WeightSet weights, int inputs) => new(
        shape, new Dropout(rate: 0), Dense.StartingAtZero(weights, "head", inputs, shape.Steps * shape.Layout.Targets),
        new Bypass(weights, shape, arRows: 0, configuration[Hidden]));

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape) =>
        base.SuitNetwork(configuration, shape).OrDefault(Filters, configuration[Hidden]);

    private static Grid PaperSchedule(ProblemShape shape, int batch) => Grid.Defaults
        .Over(TrainingParameters.Loss, PaperLoss(shape))
        .Over(TrainingParameters.Batch, batch)
        .Over(TrainingParameters.EpochBatches, int.MaxValue)
        .Over(TrainingParameters.Epochs, PaperEpochs)
        .Over(TrainingParameters.Patience, PaperEpochs)
        .Over(TrainingParameters.DecayPatience, 10)
        .Over(TrainingParameters.DecayRate, 0.3)
        .Over(TrainingParameters.DecayFloor, 1e-4)
        .Over(Lookback.Window, 24, 72, 168);
}
