namespace Almanac.Series.Evaluation;

/// <summary>The last row that a forecast may see: a position in the table's groups, and a row of that group.</summary>
internal readonly record struct Origin(int Group, int Row);
