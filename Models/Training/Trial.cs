using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Training;

/// <summary>What a model is given to fit itself.</summary>
internal sealed record Trial(TrialSpec Spec, Problem Problem, ITrialHost Host)
{
    public Configuration Configuration => Spec.Configuration;

    public WindowSource Source { get; } = WindowSource.Of(Problem, Scaling.Of(Spec.Configuration));

    public ModelManifest Manifest => new(ModelFile.FormatVersion, Spec.Model, Configuration.Values, Problem.Horizon, Source.Transform)
    {
        Step = Problem.Table.Schema.Grid.Step,
        Levels = Spec.Levels,
        Unfloored = Problem.Floors.Lifted,
    };

    /// <summary>The origins to learn from: those with a whole window, or padded ones where gaps leave no other.</summary>
    public Origin[] TrainingOrigins(int window) => Problem.TrainingOrigins(window) is { Length: > 0 } whole ? whole
        : Problem.TrainingOrigins(1) is { Length: > 0 } padded ? padded
        : throw new TrialFailedException("Too few target values in the training part: needs 1 after an origin, has 0.");

    /// <exception cref="TrialFailedException">A forecast is NaN or infinite.</exception>
    public Dictionary<string, double?> Score(Forecaster forecaster, Origin[] origins, params IForecastTally?[] tallies)
    {
        try
        {
            return Scorer.Score(Problem, origins, (some, forecasts) =>
            {
                forecaster.ForecastAny(Source, some, forecasts);
                Problem.Floors.Raise(some, forecasts);
                foreach (var tally in tallies)
                {
                    tally?.Add(some, forecasts);
                }
            });
        }
        catch (NotFiniteNumberException error)
        {
            throw new TrialFailedException("The model diverged: its forecast is NaN or infinite.", error);
        }
    }
}
