using System.Text.Json.Serialization;

namespace Almanac.Series.Windows;

/// <summary>How one column of a table becomes features: a scaled number, or a 0/1 feature a label.</summary>
/// <param name="Position">Among the table's columns.</param>
internal sealed record InputColumn(string Name, int Position, ColumnRole Role, ColumnKind Kind)
{
    /// <summary>A category's labels that have a feature. Any other label reads as all zeros.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>A number's scale over all groups.</summary>
    public Scale Pooled { get; init; }

    /// <summary>A scale for each of the transform's groups, null where the pooled one serves. Empty when it serves all.</summary>
    public IReadOnlyList<Scale?> Scales { get; init; } = [];

    [JsonIgnore]
    public int Features => Kind == ColumnKind.Category ? Labels.Count : 1;
}
