using System.Text.Json.Serialization;
using Almanac.Series.Time;

namespace Almanac.Series.Tables;

/// <summary>What all groups of a dataset share.</summary>
/// <param name="Columns">The stored columns (targets and covariates), in the file's order.</param>
internal sealed record Schema(IReadOnlyList<Column> Columns, TimeGrid Grid)
{
    /// <summary>The positions of the targets in <see cref="Columns"/>.</summary>
    [JsonIgnore]
    public int[] Targets => Positions(ColumnRole.Target);

    public int[] Positions(ColumnRole role) => [.. Enumerable.Range(0, Columns.Count).Where(c => Columns[c].Role == role)];
}
