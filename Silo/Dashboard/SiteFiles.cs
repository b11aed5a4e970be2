namespace Almanac.Silo.Dashboard;

/// <summary>The files under Site, which are built into the assembly.</summary>
internal static class SiteFiles
{
    private const string Prefix = "Site/";

    /// <summary>By path, such as "charts/plot.js".</summary>
    public static IReadOnlyDictionary<string, byte[]> All { get; } = typeof(SiteFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(name => name[Prefix.Length..].Replace('\\', '/'), Read);

    public static string MediaType(string path) => Path.GetExtension(path) switch
    {
        ".html" => "text/html;charset=utf-8",
        ".js" => "text/javascript;charset=utf-8",
        ".css" => "text/css;charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => "text/plain;charset=utf-8",
    };

    private static byte[] Read(string name)
    {
        using var stream = typeof(SiteFiles).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
