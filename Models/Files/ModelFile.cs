using Almanac.Models.Files;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models;

/// <summary>A fitted model as bytes, with all that it needs to forecast.</summary>
internal static class ModelFile
{
    public const int FormatVersion = 1;

    public static byte[] Pack(Model model, Configuration configuration, WindowSource source, Forecaster forecaster) =>
        Archive.Pack(
            new ModelManifest(FormatVersion, model.Name, configuration.Values, source.Horizon, source.Transform),
            forecaster.Weights());

    /// <exception cref="AlmanacException">The bytes are damaged, or come from a newer Almanac.</exception>
    public static Predictor Load(byte[] bytes)
    {
        var (manifest, weights) = Archive.Unpack<ModelManifest>(bytes, "model file", FormatVersion);
        var model = Catalogue.All.FirstOrDefault(model => model.Name == manifest.Model)
            ?? throw new AlmanacException(
                $"The model file holds a '{manifest.Model}', which this Almanac lacks. Upgrade Almanac.");

        // A parameter that is newer than the file takes its default.
        var configuration = model.WithDefaults(new Configuration(manifest.Parameters));
        var forecaster = model.Load(new SavedModel(configuration, manifest.Transform, manifest.Horizon, weights));
        return new Predictor(forecaster, manifest.Transform, manifest.Horizon, model.Covariates);
    }
}

internal sealed record ModelManifest(
    int FormatVersion,
    string Model,
    IReadOnlyDictionary<string, ParameterValue> Parameters,
    Horizon Horizon,
    InputTransform Transform) : IManifest;
