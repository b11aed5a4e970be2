using Almanac.Series.Evaluation;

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
        var tally = new ErrorTally(problem);
        return new TrialResult(
            fitted.Validation ?? trial.Score(forecaster, problem.ValidationOrigins),
            trial.Score(forecaster, problem.TestOrigins, tally),
            tally.Breakdown,
            fitted.Epochs,
            ModelFile.Pack(model, spec.Configuration, trial.Source, forecaster));
    }
}
