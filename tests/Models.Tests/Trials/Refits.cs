using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Models.Tests;

/// <summary>A scored trial, and what its model makes of all rows.</summary>
internal sealed class Refits(Problem problem, string model, string settings = "")
{
    public TrialResult Scored { get; } = problem.Run(model, settings);

    /// <summary>Null when suspended. The scored trial counts as having taken ten seconds.</summary>
    public Refitted Run(ITrialHost host = null) =>
        Refitting.Run(problem.Spec(model, settings), Scored.ModelFile, Scored.Epochs, seconds: 10, problem, host ?? new ScriptedHost());
}

internal static class RefittedModels
{
    public static double[] Forecast(this Refitted refitted, Table recent)
    {
        using var predictor = ModelFile.Load(refitted.ModelFile);
        return predictor.Forecast(recent);
    }
}
