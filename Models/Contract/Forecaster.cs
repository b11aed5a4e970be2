using Almanac.Models.Files;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models;

/// <summary>A fitted model. Scoring and serving both call it, from any number of threads.</summary>
internal abstract class Forecaster : IDisposable
{
    /// <summary>The rows of history that a forecast reads.</summary>
    public abstract int Lookback { get; }

    /// <summary>The fewest rows of history that it forecasts well from. A shorter group gets a baseline.</summary>
    public virtual int FewestRows => Lookback;

    /// <summary>Fills <paramref name="forecasts"/>, laid out [origin, step, target], in the data's own units.</summary>
    public abstract void Forecast(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts);

    /// <summary>Where the forecast from an origin looks. Empty for a model without attention.</summary>
    public virtual IReadOnlyList<Attention> Explain(WindowSource source, Origin origin) => [];

    /// <summary>What was learned, by name, for the model file.</summary>
    public virtual IReadOnlyDictionary<string, StoredArray> Weights() => new Dictionary<string, StoredArray>();

    public virtual void Dispose()
    {
    }
}

/// <param name="Epochs">Those completed; 0 for a model that is not trained by epochs.</param>
internal sealed record Fitted(Forecaster Forecaster, int Epochs = 0)
{
    /// <summary>The transform that the forecaster reads its rows through, where that is not its trial's.</summary>
    public InputTransform? Transform { get; init; }

    /// <summary>How a refitted model learned from the newest rows, where it had a choice: "refit" or "fine-tune".</summary>
    public string? Method { get; init; }
}

/// <summary>What a model file gives a model to rebuild its forecaster from.</summary>
internal sealed record SavedModel(
    Configuration Configuration, InputTransform Transform, Horizon Horizon, IReadOnlyDictionary<string, StoredArray> Weights)
{
    public FeatureLayout Layout => Transform.Layout;
}

/// <summary>A model as it was fitted to a problem's training rows, and scored.</summary>
/// <param name="Seconds">What its trial took.</param>
internal sealed record ScoredModel(SavedModel Saved, Problem Problem, int Epochs, double Seconds);
