namespace Almanac.Grains.Datasets;

/// <summary>Keeps one group's newest rows in memory. The key is the group's position and its dataset's name.</summary>
[Alias("series-group")]
internal interface ISeriesGroupGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>The last <paramref name="rows"/> rows of history and any after them, packed, as of the dataset's version.</summary>
    Task<byte[]> Newest(DatasetRecord dataset, int rows);
}
