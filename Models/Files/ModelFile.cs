using Almanac.Models.Ensembles;
using Almanac.Models.Files;
using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models;

/// <summary>A fitted model with all that it needs to forecast, as a file holds it.</summary>
/// <param name="Weights">What the model learned. An ensemble's hold its members' too.</param>
/// <param name="Calibration">Null for 0/1 targets, and for a member of an ensemble.</param>
internal sealed record ModelFile(ModelManifest Manifest, IReadOnlyDictionary<string, StoredArray> Weights, Calibration? Calibration = null)
{
    public const int FormatVersion = 1;

    private const string Cushions = "intervals/cushions", Spreads = "intervals/spreads", Quantiles = "intervals/quantiles";

    public SavedModel Saved =>
        new(Model.AsFitted(new Configuration(Manifest.Parameters)), Manifest.Transform, Manifest.Horizon, Weights);

    /// <summary>The covariates that it reads, or that any of its members does.</summary>
    public Covariates Covariates => IsEnsemble
        ? Ensemble.Members(this).Aggregate(Covariates.None, (all, member) => all | member.Covariates)
        : Model.Covariates;

    public bool IsEnsemble => Manifest.Model == Ensemble.Name;

    /// <summary>The catalogue's entry, which an ensemble does not have.</summary>
    public Model Model => Catalogue.All.FirstOrDefault(model => model.Name == Manifest.Model)
        ?? throw new AlmanacException($"The model file holds a '{Manifest.Model}', which this Almanac lacks. Upgrade Almanac.");

    /// <exception cref="AlmanacException">The bytes are damaged, or come from a newer Almanac.</exception>
    public static ModelFile Read(byte[] bytes)
    {
        var (manifest, arrays) = Archive.Unpack<ModelManifest>(bytes, "model file", FormatVersion);
        var series = manifest.Series + 1;
        var calibration = manifest.Volatility is not { } volatility ? null : new Calibration(
            volatility,
            StoredArray.Find(arrays, Cushions, series).ToDoubles(),
            StoredArray.Find(arrays, Spreads, series, manifest.Horizon.Steps).ToDoubles(),
            StoredArray.Find(arrays, Quantiles, series, Calibration.Marks.Length).ToDoubles());
        return new(manifest, arrays.Where(array => array.Key is not (Cushions or Spreads or Quantiles)).ToDictionary(), calibration);
    }

    /// <inheritdoc cref="Read"/>
    public static Predictor Load(byte[] bytes) => new(Read(bytes));

    /// <summary>For a file from elsewhere: its parameters shape what is loaded, so the model must have and accept each.</summary>
    /// <exception cref="AlmanacException">One is not.</exception>
    public ModelFile Checked()
    {
        if (Manifest.Horizon.Length is < 1 or > Lookback.MostRows || Manifest.Volatility is { IsSound: false })
        {
            throw new AlmanacException("The model file is damaged: its horizon or its intervals cannot be.");
        }

        foreach (var part in IsEnsemble ? Ensemble.Members(this) : [this])
        {
            // Passed over, a parameter of a later release would leave the weights to a model that reads them otherwise.
            if (part.Manifest.Parameters.Keys.Except(part.Model.Parameters.Select(known => known.Name)).FirstOrDefault() is { } unknown)
            {
                throw new AlmanacException(
                    $"The model file sets '{unknown}', which this Almanac's {part.Manifest.Model} lacks. Upgrade Almanac.");
            }

            foreach (var parameter in part.Model.Parameters)
            {
                if (part.Manifest.Parameters.TryGetValue(parameter.Name, out var value) && parameter.Accept(value) != value)
                {
                    throw new AlmanacException(
                        $"The model file is damaged, or from a newer Almanac: its {parameter.Name} must be {parameter.Rule}.");
                }
            }
        }

        return this;
    }

    public Forecaster LoadForecaster() => IsEnsemble ? new EnsembleForecaster(this) : Model.Load(Saved);

    public byte[] Pack()
    {
        var arrays = Weights.ToDictionary();
        if (Calibration is { } own)
        {
            arrays[Cushions] = StoredArray.Of(own.Cushions, own.Cushions.Length);
            arrays[Spreads] = StoredArray.Of(own.Spreads, own.Cushions.Length, Manifest.Horizon.Steps);
            arrays[Quantiles] = StoredArray.Of(own.Quantiles, own.Cushions.Length, Calibration.Marks.Length);
        }

        return Archive.Pack(Manifest with { Volatility = Calibration?.Volatility }, arrays);
    }
}

internal sealed record ModelManifest(
    int FormatVersion,
    string Model,
    IReadOnlyDictionary<string, ParameterValue> Parameters,
    Horizon Horizon,
    InputTransform Transform) : IManifest
{
    /// <summary>The levels of its intervals, unless a query names others.</summary>
    public IReadOnlyList<double> Levels { get; init; } = [];

    /// <summary>The time step of the rows that it was trained on; null where they had no times.</summary>
    public string? Step { get; init; }

    public Volatility? Volatility { get; init; }

    /// <summary>The series that may be forecast below zero, each as its position in the transform's groups × targets + target.</summary>
    public IReadOnlyList<int> Unfloored { get; init; } = [];

    public IReadOnlyList<ModelManifest> Members { get; init; } = [];

    /// <summary>How many series it was fitted on, over all groups.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public long Series => (long)Transform.Groups.Count * Transform.Layout.Targets;
}
