using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Training;

/// <param name="Method">"refit" or "fine-tune".</param>
internal sealed record Refitted(byte[] ModelFile, string Method);

/// <summary>Lets a scored model learn from the validation and test rows too, for serving. It keeps its intervals.</summary>
internal static class Refitting
{
    /// <summary>Null when the host suspended it.</summary>
    /// <param name="epochs">Those of the scored trial.</param>
    /// <param name="seconds">What the scored trial took.</param>
    /// <exception cref="TrialFailedException">Time ran out, or the new model does not work. The scored one is then served.</exception>
    public static Refitted? Run(TrialSpec spec, byte[] scoredFile, int epochs, double seconds, Problem problem, ITrialHost host)
    {
        var (scored, trial) = (ModelFile.Read(scoredFile), new Trial(spec, problem.WithAllRows(), host));
        if (scored.Model.Refit(trial, new ScoredModel(scored.Saved, problem, epochs, seconds)) is not { } fitted)
        {
            return null;
        }

        // A network that is cut short still has all that it knew; any other model would be only partly fitted.
        using var forecaster = fitted.Forecaster;
        if (scored.Model.Kind != ModelKind.Network && host.Poll() == TrainingSignal.Finish)
        {
            throw new TrialFailedException("The budget ran out.");
        }

        var source = fitted.Transform is { } kept ? new WindowSource(problem.Table, kept, problem.Horizon) : trial.Source;
        Origin[] newest = [.. problem.TestOrigins.TakeLast(Scorer.BatchOrigins / 8)];
        var forecasts = new double[newest.Length * problem.Horizon.Steps * problem.Targets.Length];
        forecaster.ForecastAny(source, newest, forecasts);
        var refitted = scored with { Manifest = scored.Manifest with { Transform = source.Transform }, Weights = forecaster.Weights() };
        return Array.TrueForAll(forecasts, double.IsFinite)
            ? new Refitted(refitted.Pack(), fitted.Method ?? "refit")
            : throw new TrialFailedException("The model diverged: its forecast is NaN or infinite.");
    }
}
