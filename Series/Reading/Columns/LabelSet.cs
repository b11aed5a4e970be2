namespace Almanac.Series.Reading.Columns;

/// <summary>Numbers distinct texts in order of appearance, making a string only for a new one.</summary>
internal sealed class LabelSet
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<string> labels = [];

    public IReadOnlyList<string> Labels => labels;

    public int Code(ReadOnlySpan<char> text)
    {
        if (!codes.TryGetValue(text, out var code))
        {
            labels.Add(text.ToString());
            codes.Dictionary.Add(labels[^1], code = labels.Count - 1);
        }

        return code;
    }
}
