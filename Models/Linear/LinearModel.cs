using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Linear;

/// <summary>A model made of ridge regressions on a window.</summary>
internal abstract class LinearModel : Model
{
    private const double Megabyte = 1e6, MostBytes = 700 * Megabyte;

    public sealed override ModelKind Kind => ModelKind.ClosedForm;

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Lambda, Scaling.Parameter];

    protected static RealParameter Lambda { get; } =
        new("lambda", "Penalty on the squared weights, against the sum of squared errors", 0, 1e12) { Default = 10 };

    public sealed override string? WhyUnfit(Configuration configuration, ProblemShape shape)
    {
        var window = configuration[Lookback.Window];
        var spent = window + shape.Horizon.Length - 1L;
        var samples = Math.Max(shape.TotalTrainingRows - shape.Groups * spent, shape.TrainingRows - spent);
        return Lookback.WhyTooLong(window, shape)
            ?? WhyTooBig(Regressions(FeatureLayout.Guess(shape)), window, shape.Horizon, samples);
    }

    public sealed override Fitted? Fit(Trial trial)
    {
        var (window, horizon) = (trial.Configuration[Lookback.Window], trial.Problem.Horizon);
        var (regressions, origins) = (Regressions(trial.Source.Layout), trial.TrainingOrigins(window));

        // Only now is it known how many features the categories have.
        if (WhyTooBig(regressions, window, horizon, origins.Length) is { } reason)
        {
            throw new TrialFailedException(reason);
        }

        var forecaster = new LinearForecaster(regressions, window, horizon, saved: null);
        var (watch, cache) = (new ClosedFormWatch(trial.Host), GramCache.Of(trial.Source));
        for (var i = 0; i < regressions.Length && watch.Proceed(); i++)
        {
            var samples = new WindowSamples(trial.Source, origins, window, regressions[i]);
            var ridge = new Ridge(samples, trial.Configuration[Lambda], watch.Proceed) { Sums = cache.Find(window, regressions[i]) };
            ridge.Solve(forecaster.WeightsOf(i));
            if (ridge.Sums is { } sums)
            {
                cache.Keep(window, regressions[i], sums);
            }
        }

        return watch.Suspended ? null : new Fitted(forecaster);
    }

    public sealed override Forecaster Load(SavedModel saved) =>
        new LinearForecaster(Regressions(saved.Layout), saved.Configuration[Lookback.Window], saved.Horizon, saved.Weights);

    protected sealed override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Lookback.Window, SuitedWindow(shape));

    /// <summary>All of one size.</summary>
    protected abstract Regression[] Regressions(FeatureLayout layout);

    /// <summary>The longest window that is fitted within seconds.</summary>
    protected abstract int AffordableWindow(ProblemShape shape);

    /// <summary>The default window, a much shorter one, and a longer one where the rows and the cost allow.</summary>
    protected Grid WindowGrid(ProblemShape shape)
    {
        var window = SuitedWindow(shape);
        var longer = Math.Min(Lookback.Longest(shape), AffordableWindow(shape)) >= 2 * window ? 2 * window : window;
        return Grid.Defaults.Over(Lookback.Window, window, Math.Max(1, window / 6), longer);
    }

    private static string? WhyTooBig(Regression[] regressions, int window, Horizon horizon, long samples)
    {
        var inputs = regressions[0].Inputs(window, horizon);
        var bytes = Ridge.Bytes(samples, inputs, (double)regressions.Length * regressions[0].Outputs(horizon));
        return bytes > MostBytes
            ? $"Too little memory for {inputs} inputs at window {window}: needs {Math.Ceiling(bytes / Megabyte):F0} MB, " +
              $"has {MostBytes / Megabyte:F0} MB."
            : null;
    }

    private int SuitedWindow(ProblemShape shape)
    {
        // A window that just misses a period loses far more than its cost saves.
        var affordable = AffordableWindow(shape);
        var stretched = shape.Periods.Take(1).Where(period => period <= 2 * affordable).Append(affordable).Max();
        return Math.Clamp(stretched, 1, Lookback.Suited(shape));
    }
}
