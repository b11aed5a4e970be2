namespace Almanac.Testing;

/// <summary>The public datasets, which are not part of the repository: ALMANAC_DATA names their folder.</summary>
internal static class PublicData
{
    /// <summary>The path of one file. Skips the calling test when ALMANAC_DATA is not set.</summary>
    public static string File(string name)
    {
        var folder = Environment.GetEnvironmentVariable("ALMANAC_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "Set ALMANAC_DATA to the folder of the public datasets.");
        return Path.GetFullPath(Path.Combine(Repository.Root, folder, name));
    }
}
