using Almanac.Series.Reading.Numbers;

namespace Almanac.Series.Reading.Cells;

/// <summary>What stands for a missing value: the usual words and signs, and the user's own markers.</summary>
internal sealed class MissingMarkers
{
    private static readonly string[] UsualWords =
    [
        "", "NA", "N/A", "N.A.", "#N/A", "#NA", "<NA>", "NaN", "-NaN", "NaT", "null", "(null)", "[null]", "<null>", @"\N",
        "?", ".", "..", "...", "…", "-", "--", "---", "–", "—", ":", "*", "**", "***", "n/e", "n/d", "n.d.", "k.A.",
        "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#NV", "#WERT!",
    ];

    private static readonly string[] LabelsToo = ["None", "nil", "ND", "missing", "unknown", "unavailable", "undefined", "no data"];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> words, amongNumbers;
    private readonly double[] numbers;

    public MissingMarkers(IReadOnlyList<string> further)
    {
        words = Lookup(UsualWords.Concat(further.Select(marker => marker.Trim())));
        amongNumbers = Lookup(LabelsToo);
        numbers = [.. further.Select(marker => NumberText.Value(marker.Trim())).OfType<double>()];
    }

    public static MissingMarkers Usual { get; } = new([]);

    // Statistical offices follow their colon with a letter for the reason.
    public bool Contains(ReadOnlySpan<char> text) => words.Contains(text) || text is [':', ' ', _] or [':', ' ', _, _];

    /// <summary>Also the words that mean no value among numbers, but are labels among other words, such as None.</summary>
    public bool ContainsAmongNumbers(ReadOnlySpan<char> text) => Contains(text) || amongNumbers.Contains(text);

    /// <summary>Markers compare as numbers too, so that -200 also means -200.0.</summary>
    public bool Contains(double number) => numbers.Length > 0 && numbers.AsSpan().Contains(number);

    private static HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Lookup(IEnumerable<string> markers) =>
        markers.ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
