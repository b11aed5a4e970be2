using System.Globalization;

namespace Almanac.Series.Reading.Cells;

/// <summary>What stands for a missing value: the usual words and signs, and the user's own markers.</summary>
internal sealed class MissingMarkers
{
    private static readonly string[] UsualWords =
        ["", "NA", "N/A", "#N/A", "<NA>", "NaN", "null", "None", @"\N", "?", ".", "-", "--"];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> words;
    private readonly double[] numbers;

    public MissingMarkers(IReadOnlyList<string> further)
    {
        words = UsualWords.Concat(further.Select(marker => marker.Trim())).ToHashSet(StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();
        numbers = [.. further.Select(Number).OfType<double>()];
    }

    public static MissingMarkers Usual { get; } = new([]);

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    public bool Contains(ReadOnlySpan<char> text) => words.Contains(text);

    /// <summary>Markers compare as numbers too, so that -200 also means -200.0.</summary>
    public bool Contains(double number) => numbers.Length > 0 && numbers.AsSpan().Contains(number);
}
