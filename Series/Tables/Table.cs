namespace Almanac.Series.Tables;

/// <summary>A dataset's rows in memory.</summary>
internal sealed record Table(Schema Schema, IReadOnlyList<SeriesGroup> Groups);
