using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Modern;

/// <summary>
/// What the networks share that take series one by one. Both depart from their papers alike: a linear path from the window, fitted in
/// closed form before training, is added to the forecast, and the layers' own part starts at zero; covariates enter through
/// <see cref="SeriesContext"/> and <see cref="KnownEffects"/>; the weights are averaged over training.
/// </summary>
internal abstract class SeriesModel : NetworkModel
{
    private const int LongestLinearPath = 720, LongestSuitedWindow = 336, SuitedHorizons = 7, ManySeries = 32;

    /// <summary>The default plan leaves these networks out below so many training values.</summary>
    private const int FewestValues = 400;

    private static readonly IntParameter Series =
        new("series", "The most targets in a training window; wider data gives each window a random block", 1, 65_536) { Default = 8 };

    private static readonly FlagParameter Level = new("level", "Whether the network is told the level that normalise took out");

    public sealed override Covariates Covariates => Covariates.Past | Covariates.Known;

    /// <summary>The default hidden units and step size.</summary>
    protected abstract (int Hidden, double Rate) Usual { get; }

    protected abstract IReadOnlyList<Parameter> BodyParameters { get; }

    protected sealed override IReadOnlyList<Parameter> OwnParameters => [.. BodyParameters, Series, Level];

    protected sealed override IReadOnlyList<Parameter> SuitedToData =>
        [Scaling.Parameter, InputParameters.Normalise, InputParameters.Padding, .. Schedule.Parameters];

    protected sealed override Configuration OwnDefaults => Configuration.Empty
        .With(Hidden.Name, Usual.Hidden)
        .With(DropoutRate.Name, 0)
        .With(InputParameters.Calendar.Name, true)
        .With(TrainingParameters.LearningRate.Name, Usual.Rate)
        .With(TrainingParameters.Averaging.Name, 0.999)
        .With(TrainingParameters.KeepLatest.Name, true)
        .With(TrainingParameters.WeighSeries.Name, true);

    /// <summary>Two quick points that differ in what matters most, then both again, twice as wide and trained for longer.</summary>
    public sealed override Grid DefaultGrid(ProblemShape shape)
    {
        var widths = Grid.Defaults.Over(Hidden, Usual.Hidden, 2 * Usual.Hidden);
        return shape.HasBinaryTargets ? widths
            : TrainingParameters.LossForMetric(shape) == "l2" ? widths.Over(TrainingParameters.Loss, "l2", "l1")
            : shape.IsNeverNegative ? widths.Over(Scaling.Parameter, "log", "z-score")
            : widths.Over(InputParameters.Normalise, SuitedNormalisation(shape), "none");
    }

    public override Space SearchSpace(ProblemShape shape)
    {
        var (window, decay) = (SuitedWindow(shape), Schedule.WeightDecay(shape));
        int[] windows = [window / 4, window / 2, window, 2 * window];
        return base.SearchSpace(shape)
            .Over(Lookback.Window, [.. windows.Select(rows => Math.Clamp(rows, 1, Longest(shape)))])
            .Over(Hidden, Usual.Hidden / 2, Usual.Hidden, 3 * Usual.Hidden / 2, 2 * Usual.Hidden)
            .Between(TrainingParameters.LearningRate, Usual.Rate / 4, 2 * Usual.Rate, logarithmic: true)
            .Between(TrainingParameters.WeightDecay, decay / 10, 10 * decay, logarithmic: true)
            .Over(Level, true, false);
    }

    public override double Promise(ProblemShape shape) => Values(shape) switch
    {
        < FewestValues => 0,
        _ when shape.TrainingRows < 4L * shape.Horizon.Length => 0.05,
        < 2000 => 0.15,
        < 10_000 => 0.4,
        _ => 0.7,
    };

    protected sealed override double LikelySteps(Configuration configuration, ProblemShape shape) =>
        Schedule.LikelySteps(configuration, shape);

    protected sealed override (double Step, double Window) Cost(Configuration configuration, ProblemShape shape)
    {
        var (layers, products, values) = BodyCost(configuration, shape);
        var series = Math.Min(configuration[Series], shape.Targets);
        var linear = (double)Math.Min(configuration[Lookback.Window], LongestLinearPath) * shape.Horizon.Steps;
        var context = 12.0 * (shape.PastCovariates + 2 * shape.KnownCovariates) * configuration[Hidden];
        return ((5 + layers) * Pace.Layer, (series * (products + linear) + context) * Pace.Product + series * values * Pace.Value);
    }

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        var (loss, series) = (TrainingParameters.LossForMetric(shape), Math.Min(configuration[Series], shape.Targets));
        configuration = configuration
            .OrDefault(Lookback.Window, SuitedWindow(shape))
            .OrDefault(Scaling.Parameter, loss == "l1" && shape.IsNeverNegative ? "log" : "z-score")
            .OrDefault(InputParameters.Normalise, SuitedNormalisation(shape))
            .OrDefault(InputParameters.Padding, HasUnevenGroups(shape) ? 0.75 : 0)
            .OrDefault(Level, HasCovariates(shape))
            .OrDefault(TrainingParameters.Loss, loss);
        return Schedule.Suit(configuration, shape, series, width: (double)configuration[Hidden] / Usual.Hidden);
    }

    /// <summary>The body's layers, and its multiplications and values for one series' window.</summary>
    protected abstract (int Layers, double Products, double Values) BodyCost(Configuration configuration, ProblemShape shape);

    protected sealed override int? SeriesPerWindow(Configuration configuration) => configuration[Series];

    protected abstract ISeriesBody BuildBody(Configuration configuration, NetworkShape shape, WeightSet weights, bool hasContext);

    protected sealed override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var hidden = configuration[Hidden];
        var readsLevel = configuration[Level] && InputParameters.NormalisationOf(configuration) != Normalisation.None;
        var context = new SeriesContext(weights, shape, hidden, new Dropout(configuration[DropoutRate]), readsLevel);
        return new SeriesNetwork(
            shape,
            context,
            BuildBody(configuration, shape, weights, !context.IsEmpty),
            new LinearPath(weights, "linear", Math.Min(shape.Window, LongestLinearPath), shape.Steps),
            shape.Layout.Known == 0 ? null : new KnownEffects(weights, shape.Layout.Known, hidden),
            Math.Min(configuration[Series], shape.Layout.Targets));
    }

    private static long Values(ProblemShape shape) => shape.TotalTrainingRows * shape.Targets;

    private static bool HasCovariates(ProblemShape shape) => shape.PastCovariates + shape.KnownCovariates > 0;

    private static bool HasUnevenGroups(ProblemShape shape) => (double)shape.TrainingRows * shape.Groups > 1.3 * shape.TotalTrainingRows;

    // A covariate's effect has a size of its own, which dividing by the window's deviation would hide.
    private static string SuitedNormalisation(ProblemShape shape) => HasCovariates(shape) ? "mean" : "mean-deviation";

    /// <summary>A series with nothing but its own past to go on gets more of it.</summary>
    private static int SuitedWindow(ProblemShape shape) => HasCovariates(shape) ? Lookback.Suited(shape) : (int)Math.Min(
        Math.Max(Lookback.Suited(shape), Math.Min((long)SuitedHorizons * shape.Horizon.Length, LongestSuitedWindow)), Longest(shape));

    /// <summary>Many series give enough windows even where each leaves only a third of its rows as origins.</summary>
    private static int Longest(ProblemShape shape) =>
        Lookback.Longest(shape) is var rows && rows > 1 && (long)shape.Groups * shape.Targets >= ManySeries ? 2 * rows : rows;
}
