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
        new("local-scale", "How far errors are measured by the window's own roughness", 0, 0.99) { Default = 0.9 };

    private const int Quick = 300, Thorough = 1500, SamplesATree = 350, MostSamples = 500_000, PlainWindow = 96, LongestWindow = 2100;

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

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Trees, Quick, Thorough).Over(Scaling.Parameter, Scalers(shape));

    public override Space SearchSpace(ProblemShape shape) => Space.Of(DefaultGrid(shape));

    public override double Promise(ProblemShape shape) => !LightGbmLibrary.IsShipped ? 0 : 0.8;

    public override double Seconds(Configuration configuration, ProblemShape shape) =>
        0.1 + 1e-7 * Examples(configuration, shape) * configuration[Trees] + ScoringSeconds(configuration, shape);

    public override string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        Lookback.WhyTooLong(configuration[Lookback.Window], shape);

    public override Fitted? Fit(Trial trial) => Fit(trial, scored: null);

    public override Fitted? Refit(Trial trial, ScoredModel scored) => Fit(trial, Load(scored.Saved));

    public override BoostedForecaster Load(SavedModel saved) => BoostedForecaster.Load(saved, saved.Configuration[Lookback.Window]);

    protected override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        var trees = configuration[Trees];
        configuration = configuration.OrDefault(Samples, Math.Clamp(trees, Quick, MostSamples / SamplesATree) * SamplesATree);
        var root = Math.Sqrt(Examples(configuration, shape));
        return configuration
            .OrDefault(Lookback.Window, SuitedWindow(shape))
            .OrDefault(LearningRate, Math.Round(Math.Clamp(1.4 / Math.Sqrt(trees), 0.01, 0.3), 3))
            .OrDefault(Leaves, (int)Math.Clamp(root / 10, 6, 64))
            .OrDefault(LeafRows, (int)Math.Clamp(root / 4, 3, 200))
            .OrDefault(Loss, shape.Metric is Metrics.Rmse or Metrics.Mse or Metrics.Rse or Metrics.Corr ? "l2" : "l1");
    }

    private static Fitted? Fit(Trial trial, BoostedForecaster? scored)
    {
        LightGbmLibrary.Require();
        var watch = new ClosedFormWatch(trial.Host);
        trial.Host.ExpectScoring(ScoringSeconds(trial.Configuration, trial.Problem.Shape));
        var forecaster = new BoostingFit(trial, scored, watch.Proceed).Run();
        return watch.Suspended ? null : new Fitted(forecaster);
    }

    private static ParameterValue[] Scalers(ProblemShape shape) => shape.IsNeverNegative && !shape.HasBinaryTargets ? ["z-score", "log"] : ["z-score"];

    private static double Examples(Configuration configuration, ProblemShape shape) =>
        Math.Min(configuration[Samples], (double)shape.TotalTrainingRows * shape.Targets * shape.Horizon.Steps);

    private static double ScoringSeconds(Configuration configuration, ProblemShape shape) =>
        1e-6 * shape.ScoredOrigins * shape.Targets * (1 + shape.Horizon.Steps * (0.4 + 5e-5 * configuration[Trees] * configuration[Leaves]));

    /// <summary>Several cycles of each period and a few horizons, as far as an average group's rows allow.</summary>
    private static int SuitedWindow(ProblemShape shape)
    {
        var seasons = shape.Periods.Where(period => period < LongestWindow)
            .Select((period, i) => (long)period * (i == 0 ? Features.ShortCycles + 1 : Features.LongCycles));
        var wanted = Math.Min(seasons.Append(PlainWindow).Append(2L * shape.Horizon.Length).Max(), LongestWindow);
        return (int)Math.Clamp((shape.TotalTrainingRows / shape.Groups - shape.Horizon.Length) * 2 / 3, 1, wanted);
    }
}
