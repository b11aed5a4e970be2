namespace Almanac.Benchmarks;

/// <summary>The public datasets, which are not part of the repository: ALMANAC_DATA names their folder.</summary>
internal static class PublicData
{
    /// <summary>The path of one file.</summary>
    public static string File(string name) => Environment.GetEnvironmentVariable("ALMANAC_DATA") is { Length: > 0 } folder
        ? Path.Combine(folder, name)
        : throw new InvalidOperationException("Set ALMANAC_DATA to the folder of the public datasets.");
}
