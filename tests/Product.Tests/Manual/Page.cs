using System.Text.RegularExpressions;

namespace Almanac.Product.Tests.Manual;

/// <summary>A Markdown file of the repository.</summary>
internal sealed partial class Page(string path)
{
    private readonly string text = File.ReadAllText(Repository.File(path));

    public static IEnumerable<string> All => Directory.GetFiles(Repository.File("docs"), "*.md")
        .Select(file => $"docs/{Path.GetFileName(file)}").Order().Concat(["README.md", "samples/README.md"]);

    /// <summary>Where its links and images lead, other than to the web.</summary>
    public IEnumerable<string> Links => Link().Matches(Prose).Select(link => link.Groups[1].Value).Where(to => !to.Contains("://"));

    /// <summary>As GitHub makes them from the headings.</summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose)
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value.ToLowerInvariant(), "").Replace(' ', '-'));

    private string Prose => Fenced().Replace(text, "");

    /// <summary>All its code in one language, in order.</summary>
    public string Code(string language) =>
        string.Concat(Fenced().Matches(text).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value));

    [GeneratedRegex(@"(?ms)^```(\w*)\n(.*?)^```$")]
    private static partial Regex Fenced();

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("(?m)^#+ (.*)$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
