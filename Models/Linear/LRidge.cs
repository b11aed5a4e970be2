using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Linear;

/// <summary>
/// LRidge of the LSTNet paper (Lai et al. 2018, section 4.1): a vector autoregression with an L2 penalty. Unlike the paper's,
/// it reads covariates, and the penalty pulls it towards repeating the last value.
/// </summary>
internal sealed class LRidge : LinearModel
{
    private const double AffordableProducts = 3e10, AffordableInputs = 1200;

    public override string Name => "lridge";

    public override string Summary => "One ridge regression on the history of all series and covariates";

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override Grid DefaultGrid(ProblemShape shape) => WindowGrid(shape).Over(Lambda, 10, 1000);

    public override Grid PaperGrid(ProblemShape shape) => PaperWindows.Over(Lambda, PaperPowers);

    // On one column it is the same as ar, and on very many it drowns in them.
    public override double Promise(ProblemShape shape) =>
        (shape.Targets + shape.PastCovariates + shape.KnownCovariates) switch { 1 => 0, <= 100 => 0.3, _ => 0.05 };

    protected override Regression[] Regressions(FeatureLayout layout) => [new(0, layout)];

    protected override int AffordableWindow(ProblemShape shape) =>
        WindowOf(Math.Min(AffordableInputs, Math.Sqrt(AffordableProducts / Math.Max(1, shape.TotalTrainingRows))), shape);
}
