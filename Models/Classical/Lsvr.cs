using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Classical;

/// <summary>
/// LSVR of the LSTNet paper (Lai et al. 2018, sections 3.7 and 4.1): a vector autoregression with the support vector objective,
/// whose C is 1 / lambda. Unlike the paper's, it reads covariates, and the penalty pulls it towards repeating the last value.
/// </summary>
internal sealed class Lsvr : ClosedFormModel
{
    /// <summary>For one iteration over all outputs.</summary>
    private const double AffordableProducts = 1e8, AffordableInputs = 600;

    private static readonly RealParameter Lambda =
        new("lambda", "Penalty on half the squared weights, against the sum of absolute errors", 0, 1e12) { Default = 100 };

    private static readonly RealParameter Epsilon = new("epsilon", "Scaled error that costs nothing", 0, 1e6) { Default = 0 };
    private static readonly IntParameter Iterations = new("iterations", "Passes of the solver", 1, 1_000_000) { Default = 100 };

    public override string Name => "lsvr";

    public override string Summary => "Linear support vector regression on the history of all series and covariates";

    public override bool IsTriedByDefault => false;

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Lambda, Epsilon, Iterations, Scaling.Parameter];

    public override Grid DefaultGrid(ProblemShape shape) => WindowGrid(shape).Over(Lambda, 100, 1);

    public override Grid PaperGrid(ProblemShape shape) => PaperWindows.Over(Lambda, PaperPowers);

    public override Forecaster Load(SavedModel saved) =>
        new LinearForecaster([new(0, saved.Layout)], saved.Configuration[Lookback.Window], saved.Horizon, saved.Weights);

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var (settings, regression) = (trial.Configuration, new Regression(0, trial.Source.Layout));
        var forecaster = new LinearForecaster([regression], settings[Lookback.Window], trial.Problem.Horizon, saved: null);
        var samples = new WindowSamples(trial.Source, origins, forecaster.Lookback, regression);
        new SupportVectors(samples, settings[Lambda], settings[Epsilon], proceed).Solve(forecaster.WeightsOf(0), settings[Iterations]);
        return forecaster;
    }

    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        var regression = new Regression(0, layout);
        return SupportVectors.Bytes(samples, regression.Inputs(configuration[Lookback.Window], horizon), regression.Outputs(horizon));
    }

    protected override int AffordableWindow(ProblemShape shape) =>
        WindowOf(Math.Min(AffordableInputs, AffordableProducts / shape.TotalTrainingRows / shape.Targets / shape.Horizon.Steps), shape);
}
