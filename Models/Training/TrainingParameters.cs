using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Training;

/// <summary>The training loop's parameters, which every network has.</summary>
internal static class TrainingParameters
{
    public const string CrossEntropy = "cross-entropy";

    public static IntParameter Epochs { get; } = new("epochs", "The most epochs to train", 1, 1_000_000) { Default = 30 };

    public static IntParameter Patience { get; } =
        new("patience", "Epochs with no better validation score that end training", 1, 1_000_000) { Default = 5 };

    public static IntParameter Batch { get; } = new("batch", "Windows in a step", 1, 65_536);

    public static IntParameter EpochBatches { get; } =
        new("epoch-batches", "The most steps in an epoch", 1, int.MaxValue) { Default = 200 };

    public static RealParameter LearningRate { get; } = new("learning-rate", "The first step size", 0, 1e6) { Default = 0.003 };

    public static ChoiceParameter Optimizer { get; } = new("optimizer", "The update rule", ["adam", "sgd"]) { Default = "adam" };

    public static RealParameter Momentum { get; } =
        new("momentum", "SGD's momentum, or Adam's first beta", 0, 0.999) { Default = 0.9 };

    public static ChoiceParameter Loss { get; } =
        new("loss", "Absolute or squared errors; or cross-entropy, which 0/1 targets get unless set", ["l1", "l2", CrossEntropy]);

    public static RealParameter Clip { get; } =
        new("clip", "The largest norm of a gradient; 0 for no limit", 0, 1e12) { Default = 10 };

    public static ChoiceParameter Decay { get; } = new(
        "decay", "When the step size falls: after decay-patience epochs with no better score, after every epoch, or never",
        ["plateau", "exponential", "none"])
    { Default = "plateau" };

    public static RealParameter DecayRate { get; } = new("decay-rate", "The factor by which the step size falls", 0, 1);

    public static IntParameter DecayPatience { get; } =
        new("decay-patience", "Epochs with no better score that make a plateau", 1, 1_000_000) { Default = 2 };

    public static RealParameter DecayFloor { get; } = new("decay-floor", "The step size falls no lower than this", 0, 1e6) { Default = 0 };

    public static RealParameter WeightDecay { get; } =
        new("weight-decay", "The share of each weight that a step takes away, over the step size", 0, 1e6) { Default = 0 };

    public static RealParameter Averaging { get; } =
        new("averaging", "The share of the weights' moving average that a step keeps; 0 for no average", 0, 0.99999) { Default = 0 };

    public static FlagParameter KeepLatest { get; } =
        new("keep-latest", "Whether a trial that is cut short scores its latest weights against its best epoch's") { Default = false };

    public static FlagParameter WeighSeries { get; } =
        new("weigh-series", "Whether each series counts in the loss as it does in the metric") { Default = false };

    public static RealParameter Focus { get; } = new(
        "focus", "Where the stride is whole periods, the least share of training origins at the scored ones' place in the period", 0, 0.9)
    { Default = 0 };

    public static IReadOnlyList<Parameter> All { get; } =
    [
        Epochs, Patience, Batch, EpochBatches, LearningRate, Optimizer, Momentum, Loss, Clip, Decay, DecayRate, DecayPatience, DecayFloor,
        WeightDecay, Averaging, KeepLatest, WeighSeries, Focus,
    ];

    public static string LossForMetric(ProblemShape shape) =>
        shape.HasBinaryTargets ? CrossEntropy : shape.Metric is Metrics.Rmse or Metrics.Mse or Metrics.Rse or Metrics.Corr ? "l2" : "l1";

    /// <summary>Short data gets small batches, or an epoch would be a step or two.</summary>
    public static Configuration Suit(Configuration configuration, ProblemShape shape) => configuration
        .OrDefault(Batch, shape.TotalTrainingRows switch { < 500 => 16, < 2000 => 32, _ => 64 })
        .OrDefault(Loss, shape.HasBinaryTargets ? CrossEntropy : "l1")
        .OrDefault(DecayRate, configuration[Decay] == "exponential" ? 0.9 : 0.5);

    /// <summary>The steps of an epoch over so many origins.</summary>
    public static int EpochSteps(Configuration configuration, long origins) =>
        (int)Math.Min((origins - 1) / configuration[Batch] + 1, configuration[EpochBatches]);

    public static string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        configuration[Loss] == CrossEntropy && !shape.HasBinaryTargets ? $"loss={CrossEntropy} needs targets that are all 0 or 1." : null;
}
