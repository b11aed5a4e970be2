namespace Almanac.Series.Reading;

/// <summary>The small pieces of the reader's notes and messages.</summary>
internal static class Wording
{
    private const int ShownNames = 5;
    private const int ShownChars = 40;

    /// <summary>For example "1 row" or "1,200 rows".</summary>
    public static string Count(long count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>For example "a, b and c"; a long list ends in "and 12 more".</summary>
    public static string List(IEnumerable<string> names) => names.ToList() switch
    {
        [] => "",
        [var only] => only,
        { Count: > ShownNames } all => $"{string.Join(", ", all[..(ShownNames - 1)])} and {all.Count - ShownNames + 1} more",
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    /// <summary>A cell in quotes, on one line, and cut if it is long.</summary>
    public static string Quote(ReadOnlySpan<char> cell) =>
        $"'{(cell.Length > ShownChars ? $"{cell[..ShownChars]}..." : cell.ToString()).ReplaceLineEndings(" ")}'";
}
