namespace Almanac.Grains.Datasets;

/// <summary>Keeps one group's newest rows in memory. The key is the group's position and its dataset's name.</summary>
[Alias("series-group")]
internal interface ISeriesGroupGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>The last <paramref name="rows"/> rows of history and any after them, packed, as of the dataset's version.</summary>
    Task<byte[]> Newest(DatasetRecord dataset, int rows);

    /// <summary>As <see cref="Newest"/>, but as the group was known at an earlier row. Null if it had no value by then.</summary>
    /// <param name="ahead">The later rows whose known covariates are wanted.</param>
    Task<byte[]?> AsOf(DatasetRecord dataset, Cut origin, int rows, int ahead);
}

/// <param name="At">An index of the dataset's grid, or a row of each group.</param>
internal sealed record Cut(long At, bool IsRow);
