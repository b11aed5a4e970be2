using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Linear;

/// <summary>A model that forecasts from a window and is fitted in one go, in memory, on a CPU.</summary>
internal abstract class ClosedFormModel : Model
{
    private const double Megabyte = 1e6, MostBytes = 700 * Megabyte;

    public sealed override ModelKind Kind => ModelKind.ClosedForm;

    /// <summary>The windows of the LSTNet and MTNet papers: 2⁰ to 2⁹.</summary>
    protected static Grid PaperWindows { get; } =
        Grid.Defaults.Over(Lookback.Window, Enumerable.Range(0, 10).Select(power => (ParameterValue)(1 << power)));

    /// <summary>Their penalties, bandwidths and noise levels: 2⁻¹⁰, 2⁻⁸ and so on to 2¹⁰.</summary>
    protected static IReadOnlyList<ParameterValue> PaperPowers { get; } =
        [.. Enumerable.Range(-5, 11).Select(power => Math.Pow(4, power))];

    public sealed override string? WhyUnfit(Configuration configuration, ProblemShape shape)
    {
        var window = configuration[Lookback.Window];
        var spent = window + shape.Horizon.Length - 1L;
        var samples = Math.Max(shape.TotalTrainingRows - shape.Groups * spent, shape.TrainingRows - spent);
        return Lookback.WhyTooLong(window, shape)
            ?? WhyInconsistent(configuration)
            ?? WhyTooBig(configuration, FeatureLayout.Guess(shape), shape.Horizon, samples);
    }

    public sealed override Fitted? Fit(Trial trial)
    {
        var (origins, watch) = (trial.TrainingOrigins(trial.Configuration[Lookback.Window]), new ClosedFormWatch(trial.Host));

        // Only now is it known how many features the categories have.
        if (WhyTooBig(trial.Configuration, trial.Source.Layout, trial.Problem.Horizon, origins.Length) is { } reason)
        {
            throw new TrialFailedException(reason);
        }

        var forecaster = Fit(trial, origins, watch.Proceed);
        return watch.Suspended ? null : new Fitted(forecaster);
    }

    /// <summary>The window at which all columns together give this many inputs.</summary>
    protected static int WindowOf(double inputs, ProblemShape shape) =>
        (int)(inputs / (shape.Targets + shape.PastCovariates + shape.KnownCovariates));

    protected override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Lookback.Window, SuitedWindow(shape));

    /// <param name="proceed">To be asked between pieces of work. After a no, what is still unfitted repeats the last value.</param>
    protected abstract Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed);

    /// <summary>About the most memory that fitting and saving take.</summary>
    protected abstract double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples);

    /// <summary>The longest window that is fitted within seconds.</summary>
    protected abstract int AffordableWindow(ProblemShape shape);

    /// <summary>Why the parameters do not go together, or null when they do.</summary>
    protected virtual string? WhyInconsistent(Configuration configuration) => null;

    /// <summary>The default window, a much shorter one, and a longer one where the rows and the cost allow.</summary>
    protected Grid WindowGrid(ProblemShape shape)
    {
        var window = SuitedWindow(shape);
        var longer = Math.Min(Lookback.Longest(shape), AffordableWindow(shape)) >= 2 * window ? 2 * window : window;
        return Grid.Defaults.Over(Lookback.Window, window, Math.Max(1, window / 6), longer);
    }

    protected int SuitedWindow(ProblemShape shape)
    {
        // A window that just misses a period loses far more than its cost saves.
        var affordable = AffordableWindow(shape);
        var stretched = shape.Periods.Take(1).Where(period => period <= 2 * affordable).Append(affordable).Max();
        return Math.Clamp(stretched, 1, Lookback.Suited(shape));
    }

    private string? WhyTooBig(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples) =>
        Bytes(configuration, layout, horizon, samples) is > MostBytes and var bytes
            ? $"Too little memory for {Name} at window {configuration[Lookback.Window]}: " +
              $"needs {Math.Ceiling(bytes / Megabyte):F0} MB, has {MostBytes / Megabyte:F0} MB."
            : null;
}
