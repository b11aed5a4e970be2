using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Modern;

/// <summary>Suits the length and the restraint of training to the data. It counts in steps, since epochs differ a hundredfold.</summary>
internal static class Schedule
{
    /// <summary>The steps of a network of the usual width, and of one at least twice as wide.</summary>
    private const double QuickSteps = 2500, LongSteps = 10_000;

    private const int UsualEpochSteps = 100, PatientSteps = 400, MostEpochs = 100;

    /// <summary>With this many separate forecasts to learn from, the weight decay is 1, and training can afford a focus.</summary>
    private const double AmpleExamples = 1500;

    public static IReadOnlyList<Parameter> Parameters { get; } =
    [
        TrainingParameters.Epochs, TrainingParameters.EpochBatches, TrainingParameters.Patience, TrainingParameters.DecayPatience,
        TrainingParameters.WeightDecay, TrainingParameters.Focus,
    ];

    /// <param name="series">Those of a training window.</param>
    /// <param name="width">The network's, over its usual one.</param>
    public static Configuration Suit(Configuration configuration, ProblemShape shape, int series, double width)
    {
        var samples = (shape.TotalTrainingRows * shape.Targets) switch { < 2000 => 32, < 10_000 => 64, _ => 128 };
        configuration = configuration.OrDefault(TrainingParameters.Batch, Math.Max(1, samples / series));

        // An epoch trains on at least as many windows as its validation forecasts, and so takes some three times as long.
        var validation = shape.ScoredOrigins / 2 * shape.Targets / ((long)configuration[TrainingParameters.Batch] * series);
        configuration = configuration.OrDefault(TrainingParameters.EpochBatches, Math.Clamp(validation, UsualEpochSteps, int.MaxValue));

        var (epoch, steps) = (EpochSteps(configuration, shape), Math.Clamp(QuickSteps * width * width, QuickSteps, LongSteps));
        var patience = Math.Clamp(Math.Round(steps / QuickSteps * PatientSteps / epoch), 3, 12);
        configuration = configuration.OrDefault(TrainingParameters.Patience, patience);
        return configuration
            .OrDefault(TrainingParameters.Epochs, Math.Clamp(Math.Ceiling(steps / epoch), 2, MostEpochs))
            .OrDefault(TrainingParameters.DecayPatience, Math.Max(1, configuration[TrainingParameters.Patience] / 2))
            .OrDefault(TrainingParameters.Focus, Examples(shape) > AmpleExamples ? 0.5 : 0)
            .OrDefault(TrainingParameters.WeightDecay, WeightDecay(shape));
    }

    public static double WeightDecay(ProblemShape shape) =>
        Math.Round(Math.Clamp(Math.Pow(AmpleExamples / Examples(shape), 2), 0.02, 5), 2);

    /// <summary>Patience ends training sooner where there is less to learn from.</summary>
    public static double LikelySteps(Configuration configuration, ProblemShape shape) => Math.Min(
        (double)configuration[TrainingParameters.Epochs] * EpochSteps(configuration, shape),
        (configuration[TrainingParameters.Patience] + 1.0) * EpochSteps(configuration, shape) + Examples(shape));

    /// <summary>The forecasts that the training rows hold without overlapping.</summary>
    private static double Examples(ProblemShape shape) => (double)shape.TotalTrainingRows * shape.Targets / shape.Horizon.Length;

    private static int EpochSteps(Configuration configuration, ProblemShape shape) => TrainingParameters.EpochSteps(configuration, Math.Max(
        1, shape.TotalTrainingRows - shape.Groups * (configuration[Lookback.Window] + shape.Horizon.Length - 1L)));
}
