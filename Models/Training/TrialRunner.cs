using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;

namespace Almanac.Models.Training;

internal static class TrialRunner
{
    /// <summary>Fits, scores and packs one trial on the calling thread. Null when the host suspended it.</summary>
    /// <exception cref="TrialFailedException">The configuration does not fit the problem, or diverged.</exception>
    public static TrialResult? Run(TrialSpec spec, Problem problem, ITrialHost host)
    {
        var model = Catalogue.Find(spec.Model);
        if (model.WhyUnfit(spec.Configuration, problem.Shape) is { } reason)
        {
            throw new TrialFailedException(reason);
        }

        var trial = new Trial(spec, problem, host);
        if (model.Fit(trial) is not { } fitted)
        {
            return null;
        }

        using var forecaster = fitted.Forecaster;
        return Score(trial, forecaster, new ModelFile(trial.Manifest, forecaster.Weights())) with { Epochs = fitted.Epochs };
    }

    /// <summary>About what <see cref="Score"/> takes besides the forecasts.</summary>
    public static double TallyingSeconds(ProblemShape shape) => 1e-7 * shape.ScoredOrigins * shape.Horizon.Steps * shape.Targets;

    /// <summary>
    /// The coverage that is reported is that of intervals calibrated on validation errors. Those that are saved for serving take in
    /// the test errors too.
    /// </summary>
    public static TrialResult Score(Trial trial, Forecaster forecaster, ModelFile file)
    {
        var problem = trial.Problem;
        var (onValidation, onTest) = (new ErrorTally(problem, problem.ValidationOrigins), new ErrorTally(problem, problem.TestOrigins));
        var residuals = problem.Shape.HasBinaryTargets ? null : new Residuals(problem);
        var pace = new ScoringPace(trial.Host, problem.ValidationOrigins.Length + problem.TestOrigins.Length);
        var validation = trial.Score(forecaster, problem.ValidationOrigins, onValidation, residuals, pace);
        var coverage = residuals is null ? null : new Coverage(problem, Conformal.Calibrate(residuals), trial.Spec.Levels);
        var test = trial.Score(forecaster, problem.TestOrigins, onTest, residuals, coverage, pace);
        return new TrialResult(
            validation,
            test.Concat(coverage?.Scores ?? []).ToDictionary(),
            onTest.Breakdown,
            Epochs: 0,
            (file with { Calibration = residuals is null ? null : Conformal.Calibrate(residuals) }).Pack())
        {
            ValidationSpans = onValidation.Breakdown.Spans,
        };
    }
}
