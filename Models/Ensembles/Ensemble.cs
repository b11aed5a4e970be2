using Almanac.Models.Files;

namespace Almanac.Models.Ensembles;

/// <summary>
/// An ensemble as a model file: its members' manifests and arrays, and their shares, laid out [series, member]. There is a row of
/// shares for every series that it knows and a last one for any other, or that last one alone.
/// </summary>
internal static class Ensemble
{
    public const string Name = "ensemble";

    private const string SharesName = "shares";

    public static ModelFile Of(ModelManifest manifest, IReadOnlyList<ModelFile> members, double[] shares)
    {
        var arrays = members
            .SelectMany((member, position) => member.Weights.Select(array => KeyValuePair.Create($"{position}/{array.Key}", array.Value)))
            .ToDictionary();
        arrays[SharesName] = StoredArray.Of(shares, shares.Length / members.Count, members.Count);
        return new ModelFile(manifest with { Members = [.. members.Select(member => member.Manifest)] }, arrays);
    }

    /// <summary>The same shares and intervals, over members that have been refitted.</summary>
    public static ModelFile WithMembers(ModelFile ensemble, IReadOnlyList<ModelFile> members) =>
        Of(ensemble.Manifest, members, Shares(ensemble)) with { Calibration = ensemble.Calibration };

    public static IEnumerable<ModelFile> Members(ModelFile ensemble) => ensemble.Manifest.Members.Select((manifest, position) =>
        new ModelFile(manifest, ensemble.Weights
            .Where(array => array.Key.StartsWith($"{position}/", StringComparison.Ordinal))
            .ToDictionary(array => array.Key.Split('/', 2)[1], array => array.Value)));

    public static double[] Shares(ModelFile ensemble)
    {
        var rows = ensemble.Weights.GetValueOrDefault(SharesName)?.Shape is [1, _] ? 1 : ensemble.Manifest.Series + 1;
        return StoredArray.Find(ensemble.Weights, SharesName, rows, ensemble.Manifest.Members.Count).ToDoubles();
    }
}
