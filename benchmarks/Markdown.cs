namespace Almanac.Benchmarks;

/// <summary>Tables that can be pasted into the docs.</summary>
internal static class Markdown
{
    public static string Header(params string[] names) => $"{Row(names)}\n|{string.Concat(names.Select(_ => "---|"))}";

    public static string Row(params string[] cells) => $"| {string.Join(" | ", cells)} |";
}
