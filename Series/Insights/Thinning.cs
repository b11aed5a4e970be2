namespace Almanac.Series.Insights;

/// <summary>Chooses the rows of a long series that a chart needs.</summary>
internal static class Thinning
{
    /// <summary>The two ends, and what one stretch may need.</summary>
    public const int FewestRows = Ends + RowsAStretch;

    private const int Ends = 2, RowsAStretch = 3;

    /// <summary>In rising order: all rows if they fit, or both ends and each stretch's lowest, highest and first missing row.</summary>
    public static List<int> Rows(ReadOnlySpan<double> values, int most)
    {
        if (values.Length <= most)
        {
            return [.. Enumerable.Range(0, values.Length)];
        }

        var (kept, stretches) = (new SortedSet<int> { 0, values.Length - 1 }, (most - Ends) / RowsAStretch);
        for (long stretch = 0; stretch < stretches; stretch++)
        {
            var (lowest, highest, missing) = (-1, -1, -1);
            for (var row = (int)(stretch * values.Length / stretches); row < (stretch + 1) * values.Length / stretches; row++)
            {
                if (double.IsNaN(values[row]))
                {
                    missing = missing < 0 ? row : missing;
                    continue;
                }

                lowest = lowest < 0 || values[row] < values[lowest] ? row : lowest;
                highest = highest < 0 || values[row] > values[highest] ? row : highest;
            }

            kept.UnionWith([lowest, highest, missing]);
        }

        kept.Remove(-1);
        return [.. kept];
    }
}
