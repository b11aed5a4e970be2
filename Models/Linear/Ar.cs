using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Linear;

/// <summary>
/// AR of the LSTNet paper (Lai et al. 2018, section 4.1): each target on its own history. Unlike the paper's, it has a penalty,
/// which pulls it towards repeating the last value.
/// </summary>
internal sealed class Ar : LinearModel
{
    private const double AffordableProducts = 3e10;

    public override string Name => "ar";

    public override string Summary => "A linear autoregression for each series";

    public override Grid DefaultGrid(ProblemShape shape) => WindowGrid(shape);

    public override Grid PaperGrid(ProblemShape shape) => PaperWindows.Over(Lambda, 0);

    public override double Promise(ProblemShape shape) => 0.3;

    protected override Regression[] Regressions(FeatureLayout layout) => Regression.OfEachTarget(layout);

    protected override int AffordableWindow(ProblemShape shape) =>
        (int)Math.Sqrt(AffordableProducts / shape.Targets / Math.Max(1, shape.TotalTrainingRows));
}
