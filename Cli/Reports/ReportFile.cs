using Almanac.Cli.Output;

namespace Almanac.Cli.Reports;

/// <summary>The file that --report names.</summary>
internal sealed class ReportFile
{
    private ReportFile(string path) => Path = path;

    public string Path { get; }

    /// <summary>Checks now that the file can be written, rather than after a long search. Null without a path.</summary>
    /// <param name="others">Files that must not be written over.</param>
    public static ReportFile? Prepare(string? path, params string?[] others)
    {
        if (path is null)
        {
            return null;
        }

        if (System.IO.Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new InputException($"--report is '{path}', but a report is a web page. Give a name that ends in .html.");
        }

        Writable.Check("--report", path, others);
        return new ReportFile(path);
    }

    public void Write(ReportFacts facts) => File.WriteAllText(Path, ReportPage.Of(facts));
}
