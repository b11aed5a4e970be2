using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Seasons;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Linear;

/// <summary>
/// A ridge regression for each step, on a summary of a long window, the calendar and the covariates. Weights are shared by all
/// series, as in Montero-Manso and Hyndman (2021), and a forecast reads the rows at its own place in earlier seasons, as in SparseTSF
/// (Lin et al. 2024). Unlike either, it pools old rows into blocks, and corrects the shared weights for each phase and each series
/// as far as cross-validation bears that out.
/// </summary>
internal sealed class DirectLinear : ClosedFormModel
{
    private const int LongestWindow = 4100, Seasons = 8, Horizons = 8, ShortWindow = 96, SamplesATerm = 3, SettledSeasons = 50;
    private const double MostWeights = 4e6;

    private static readonly IntParameter Lags = new("lags", "Newest rows that are read one by one, not in blocks", 1, 512);

    private static readonly ChoiceParameter Level =
        new("level", "What forecasts start from: the last value, the window's mean, or the last value and the training mean",
            ["last", "mean", "reverting"])
        { Default = "last" };

    private static readonly ChoiceParameter Loss = new("loss", "Absolute or squared errors", ["l1", "l2"]);
    private static readonly FlagParameter ByPhase = new("by-phase", "Whether weights may differ by the origin's hour, weekday or month");
    private static readonly FlagParameter BySeries = new("by-series", "Whether weights may differ by series");
    private static readonly FlagParameter Calendar = new("calendar", "Whether the calendar's cycles are read") { Default = true };
    private static readonly FlagParameter Yearly = new("yearly", "Whether weights may change over the year");
    private static readonly FlagParameter Inputs = new("covariates", "Whether the covariates are read") { Default = true };

    private static readonly RealParameter Penalty =
        new("penalty", "Times the penalty that cross-validation chooses", 1e-3, 1e3) { Default = 1 };

    private static readonly RealParameter Recency =
        new("recency", "The newest training row weighs e to this power times the oldest", 0, 20) { Default = 0 };

    private static readonly RealParameter Effort =
        new("effort", "Times the usual number of samples, on large data", 0.1, 16) { Default = 1 };

    public override string Name => "linear";

    public override string Summary => "Ridge regressions on recent rows, earlier seasons, the calendar and covariates";

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [Lookback.Window, Lags, Level, Loss, ByPhase, BySeries, Calendar, Yearly, Inputs, Penalty, Recency, Effort, Scaling.Parameter];

    public override Grid DefaultGrid(ProblemShape shape)
    {
        // Only long, seasonal data is likely to have shown a mean that it will come back to.
        var isSettled = shape.Periods is [.., var longest] && shape.TotalTrainingRows / shape.Groups >= SettledSeasons * (long)longest;
        return Grid.Defaults.Over(Lookback.Window, Windows(shape, 1, 0.5))
            .Over(Level, isSettled ? ["reverting", "last"] : ["last", "reverting"])
            .Over(Scaling.Parameter, Scalers(shape));
    }

    public override Space SearchSpace(ProblemShape shape)
    {
        var usual = Complete(Configuration.Empty, shape);
        var terms = TermsOf(usual, shape);
        (FlagParameter Flag, bool Matters)[] flags =
        [
            (ByPhase, usual[ByPhase]), (BySeries, usual[BySeries]), (Calendar, shape.Cycles.Count > 0), (Yearly, HasYear(shape)),
            (Inputs, shape.PastCovariates + shape.KnownCovariates > 0),
        ];
        var isSampled = shape.TotalTrainingRows * shape.Targets > new SampleBudget(terms, shape.Horizon.Steps).Shared;
        return flags.Where(pair => pair.Matters)
            .Aggregate(Space.Of(DefaultGrid(shape)), (space, pair) => space.Over(pair.Flag, true, false))
            .Over(Lookback.Window, Windows(shape, 1, 0.5, 0.25, 2, 4))
            .Over(Level, [.. Level.Choices])
            .Over(Effort, isSampled ? [1, 3] : [1])
            .Between(Lags, 2, 48, logarithmic: true)
            .Between(Penalty, 0.2, 10, logarithmic: true)
            .Between(Recency, 0, 4);
    }

    public override double Promise(ProblemShape shape) => shape.TotalTrainingRows * shape.Targets < 200 ? 0.5 : 1;

    public override double Seconds(Configuration configuration, ProblemShape shape)
    {
        var (terms, all) = (TermsOf(configuration, shape), (double)shape.TotalTrainingRows * shape.Targets);
        var budget = new SampleBudget(terms, shape.Horizon.Steps);
        var samples = Math.Min(all, budget.Shared)
            + Stages(configuration, shape).Sum(sets => Math.Min(all, (double)sets * budget.OfEach(sets)));
        return 0.1 + samples * budget.SecondsASample + ScoringSeconds(terms, shape);
    }

    public override Forecaster Load(SavedModel saved) =>
        new DirectForecaster(Settings(saved.Configuration), saved.Transform, saved.Horizon, saved.Weights);

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var forecaster = new DirectForecaster(Settings(trial.Configuration), trial.Source.Transform, trial.Problem.Horizon, saved: null);
        trial.Host.ExpectScoring(ScoringSeconds(forecaster.Terms, trial.Problem.Shape));
        new DirectFit(trial, forecaster, proceed).Run();
        return forecaster;
    }

    protected override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        var absolute = shape.Metric is Metrics.Mase or Metrics.Mae or Metrics.Rae or Metrics.Smape;
        var samples = shape.TotalTrainingRows * shape.Targets;
        configuration = configuration.OrDefault(Lookback.Window, DefaultWindow(shape))
            .OrDefault(Lags, Math.Clamp((int)Math.Sqrt(samples) / 8, 2, 24))
            .OrDefault(Loss, absolute && !shape.HasBinaryTargets ? "l1" : "l2")
            .OrDefault(Yearly, shape.Cycles is [{ Kind: CycleKind.TimeOfDay }, ..] && HasYear(shape));
        var terms = TermsOf(configuration.OrDefault(ByPhase, false).OrDefault(BySeries, false), shape);

        // Without times, one group's phases need not be another's.
        var isInPhase = shape.Groups == 1 || shape.Cycles is not [{ Kind: CycleKind.Rows }, ..];
        return configuration.OrDefault(ByPhase, isInPhase && Affords(DirectForecaster.Phases(shape.Cycles)))
            .OrDefault(BySeries, Affords(Series(shape)));

        bool Affords(long sets) => sets > 1 && (double)sets * shape.Horizon.Steps * terms.Count <= MostWeights
            && Math.Min(samples / sets, new SampleBudget(terms, shape.Horizon.Steps).OfEach(sets)) >= SamplesATerm * terms.Count;
    }

    // The design, and the Gram matrices of the folds. The forecaster checks the weights, whose number turns on the groups.
    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        var terms = new Terms(Settings(configuration), layout, [], []);
        var drawn = Math.Min((double)samples * layout.Targets, new SampleBudget(terms, horizon.Steps).Shared);
        return sizeof(float) * (DirectFit.DesignValues + drawn * terms.Count) + 10.0 * sizeof(double) * terms.Count * terms.Count;
    }

    protected override int AffordableWindow(ProblemShape shape) =>
        (int)Math.Clamp((shape.TotalTrainingRows / shape.Groups - shape.Horizon.Length) * 0.6, 1, Lookback.MostRows);

    private static LinearSettings Settings(Configuration configuration) => new(configuration[Lookback.Window], configuration[Lags])
    {
        FromMean = configuration[Level] == "mean",
        Reverts = configuration[Level] == "reverting",
        Absolute = configuration[Loss] == "l1",
        ByPhase = configuration[ByPhase],
        BySeries = configuration[BySeries],
        Calendar = configuration[Calendar],
        Yearly = configuration[Yearly],
        Covariates = configuration[Inputs],
        Penalty = configuration[Penalty],
        Recency = configuration[Recency],
        Effort = configuration[Effort],
    };

    private static Terms TermsOf(Configuration configuration, ProblemShape shape) =>
        new(Settings(configuration), FeatureLayout.Guess(shape), shape.Periods, shape.Cycles);

    private static double ScoringSeconds(Terms terms, ProblemShape shape) =>
        shape.ScoredOrigins * shape.Targets * new SampleBudget(terms, shape.Horizon.Steps).SecondsToRead;

    private static bool HasYear(ProblemShape shape) => shape.Cycles.Any(cycle => cycle.Kind == CycleKind.DayOfYear);

    private static long Series(ProblemShape shape) => (shape.HasBinaryTargets ? 1L : shape.Groups) * shape.Targets;

    /// <summary>The number of sets in each round of corrections.</summary>
    private static IEnumerable<long> Stages(Configuration configuration, ProblemShape shape) =>
        new[] { configuration[ByPhase] ? DirectForecaster.Phases(shape.Cycles) : 0, configuration[BySeries] ? Series(shape) : 0 }
            .Where(sets => sets > 0);

    private static ParameterValue[] Scalers(ProblemShape shape) =>
        !shape.IsNeverNegative || shape.HasBinaryTargets ? ["z-score"]
        : shape.Metric == Metrics.Smape ? ["log", "z-score"]
        : ["z-score", "log"];

    /// <summary>Cut to whole seasons of the longest period that fits.</summary>
    private static int Whole(int rows, ProblemShape shape) =>
        Math.Max(1, rows - rows % shape.Periods.LastOrDefault(period => period <= rows, 1));

    private IEnumerable<ParameterValue> Windows(ProblemShape shape, params double[] shares) =>
        shares.Select(share => (ParameterValue)Whole((int)Math.Min(share * DefaultWindow(shape), AffordableWindow(shape)), shape));

    private int DefaultWindow(ProblemShape shape)
    {
        var wanted = shape.Periods.Select(period => Seasons * (long)period)
            .Append((long)Horizons * shape.Horizon.Length).Append(ShortWindow);
        return Whole((int)Math.Min(Math.Min(wanted.Max(), LongestWindow), AffordableWindow(shape)), shape);
    }
}
