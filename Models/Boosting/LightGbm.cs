using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Boosting;

/// <summary>
/// Gradient-boosted trees, grown by LightGBM (Ke et al. 2017) on lags, rolling statistics, the calendar and covariates. One set of
/// trees forecasts every step of every series directly. It learns what a simple or linear forecast leaves, in units of the
/// series' recent roughness, so that trends carry on and series of all sizes teach each other.
/// </summary>
internal sealed class LightGbm : Model
{
    public static readonly IntParameter Trees = new("trees", "The most trees; validation may keep fewer", 1, 100_000) { Default = Quick };
    public static readonly IntParameter Samples = new("samples", "The most forecast values that are learned from", 100, 2_000_000);
    public static readonly RealParameter LearningRate = new("learning-rate", "Share of each tree that is added", 0.001, 1);
    public static readonly IntParameter Leaves = new("leaves", "The most leaves of a tree", 2, 1024);
    public static readonly IntParameter LeafRows = new("leaf-rows", "The fewest samples in a leaf", 1, 1_000_000);
    public static readonly RealParameter InputShare = new("input-share", "Share of the inputs a tree sees", 0.01, 1) { Default = 0.4 };
    public static readonly FlagParameter RandomSplits = new("random-splits", "Try one random threshold an input") { Default = true };
    public static readonly FlagParameter Linear = new("linear", "Start from a linear fit, if validation prefers it") { Default = true };
    public static readonly ChoiceParameter Loss = new("loss", "Absolute or squared errors", ["l1", "l2"]);

    public static readonly RealParameter LocalScale =
        new("local-scale", "How far errors are measured by the window's own roughness", 0, 0.99);

    private const int Quick = 300, Thorough = 1200, SamplesATree = 250, LeastSamples = 100_000, MostSamples = 400_000;
    private const int PlainWindow = 96, AmpleWindow = 2100, ManySeries = 20;

    public override string Name => "lightgbm";

    public override string Summary => "Boosted trees on lags, rolling statistics, the calendar and covariates";

    public override ModelKind Kind => ModelKind.ClosedForm;

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override bool IsRandom => true;

    public override IReadOnlyList<Parameter> Parameters { get; } =
    [
        Lookback.Window, Trees, Samples, LearningRate, Leaves, LeafRows, InputShare, RandomSplits, Linear, LocalScale, Loss,
        Scaling.Parameter,
    ];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults
        .Over(Trees, Quick, Thorough)
        .Over(Linear, shape.HasBinaryTargets ? [true] : [true, false])
        .Over(Scaling.Parameter, shape is { IsNeverNegative: true, HasBinaryTargets: false } ? ["z-score", "log"] : ["z-score"]);

    public override Space SearchSpace(ProblemShape shape)
    {
        var (suited, window) = (Complete(Configuration.Empty, shape), SuitedWindow(shape));
        var space = Space.Of(DefaultGrid(shape))
            .Between(Trees, Quick, 2 * Thorough, logarithmic: true)
            .Over(Lookback.Window, window, Math.Max(1, window / 2), Math.Min(3 * window, LongestWindow(shape)))
            .Between(LearningRate, 0.015, 0.15, logarithmic: true)
            .Between(Leaves, 4, 4 * suited[Leaves], logarithmic: true)
            .Between(LeafRows, Math.Max(1, suited[LeafRows] / 5), 8 * suited[LeafRows], logarithmic: true)
            .Between(InputShare, 0.15, 0.7)
            .Over(RandomSplits, true, false);
        return shape.HasBinaryTargets ? space : space.Between(LocalScale, 0, 0.95).Over(Loss, suited[Loss], "l1");
    }

    public override double Promise(ProblemShape shape) => !LightGbmLibrary.IsShipped ? 0 : Values(shape) switch
    {
        < 50 => 0,
        < 1000 => 0.3,
        _ => 0.9,
    };

    public override double Seconds(Configuration configuration, ProblemShape shape)
    {
        var inputs = 50 + 20 * Math.Min(shape.Periods.Count, 3) + Math.Min(8.0 * (shape.PastCovariates + shape.KnownCovariates), 120);
        var tree = 4e-10 * configuration[InputShare] * Math.Log2(configuration[Leaves]);
        return 0.1 + ExampleCount(configuration, shape) * inputs * (1e-7 + tree * configuration[Trees])
            + ScoringSeconds(configuration, shape);
    }

    public override string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        Lookback.WhyTooLong(configuration[Lookback.Window], shape);

    public override Fitted? Fit(Trial trial) => Fit(trial, scored: null);

    public override Fitted? Refit(Trial trial, ScoredModel scored) => Fit(trial, Load(scored.Saved));

    public override BoostedForecaster Load(SavedModel saved) => BoostedForecaster.Load(saved, saved.Configuration[Lookback.Window]);

    protected override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        var (trees, isSquared) = (configuration[Trees], shape.Metric is Metrics.Rmse or Metrics.Mse or Metrics.Rse or Metrics.Corr);
        configuration = configuration.OrDefault(Samples, Math.Clamp(trees * SamplesATree, LeastSamples, MostSamples));
        configuration = configuration.OrDefault(Loss, isSquared ? "l2" : "l1");
        var examples = ExampleCount(configuration, shape);

        // Under squared errors a few wild values pull hard at every tree, so each is trusted less.
        var pace = configuration[Loss] == "l2" ? 0.9 : 1.75;

        // Examples that forecast one value from several origins share its noise, so a leaf needs more of them.
        var repeats = Math.Max(1, examples / Values(shape));
        return configuration
            .OrDefault(Lookback.Window, SuitedWindow(shape))
            .OrDefault(LearningRate, Math.Round(Math.Clamp(pace / Math.Sqrt(trees), 0.01, 0.3), 3))
            .OrDefault(Leaves, (int)Math.Clamp(Math.Sqrt(examples) / 10, 6, 64))
            .OrDefault(LeafRows, (int)Math.Max(3, Math.Sqrt(examples) / 4 * Math.Pow(repeats, 0.7)))
            .OrDefault(LocalScale, (long)shape.Groups * shape.Targets < ManySeries ? 0.5 : 0.9);
    }

    private static Fitted? Fit(Trial trial, BoostedForecaster? scored)
    {
        LightGbmLibrary.Require();
        var watch = new ClosedFormWatch(trial.Host);
        trial.Host.ExpectScoring(ScoringSeconds(trial.Configuration, trial.Problem.Shape));
        var forecaster = new BoostingFit(trial, scored, watch.Proceed).Run();
        return watch.Suspended ? null : new Fitted(forecaster);
    }

    private static double Values(ProblemShape shape) => Math.Max(1, (double)shape.TotalTrainingRows * shape.Targets);

    private static double ExampleCount(Configuration configuration, ProblemShape shape) =>
        Math.Min(configuration[Samples], Values(shape) * shape.Horizon.Steps);

    private static double ScoringSeconds(Configuration configuration, ProblemShape shape)
    {
        var microsecondsAValue = 0.3 + 8e-5 * configuration[Trees] * configuration[Leaves];
        return 1e-6 * shape.ScoredOrigins * shape.Targets * (2 + shape.Horizon.Steps * microsecondsAValue);
    }

    /// <summary>Several cycles of each period and two horizons, as far as the rows allow.</summary>
    private static int SuitedWindow(ProblemShape shape)
    {
        var seasons = Features.Periods(shape.Periods, AmpleWindow)
            .Select((period, i) => (long)period * (i == 0 ? Features.ShortCycles + 1 : Features.LongCycles));
        var wanted = seasons.Append(PlainWindow).Append(2L * shape.Horizon.Length).Max();
        return (int)Math.Min(Math.Min(wanted, AmpleWindow), LongestWindow(shape));
    }

    /// <summary>It may exceed what most origins have behind them, since a part of a window serves.</summary>
    private static int LongestWindow(ProblemShape shape)
    {
        var (rows, ahead) = (shape.TotalTrainingRows / shape.Groups, shape.Horizon.Length);
        return (int)Math.Max(1, Math.Min(Math.Max((rows - ahead) * 2 / 3, rows / 2), shape.TrainingRows - ahead));
    }
}
