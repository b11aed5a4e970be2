using Almanac.Grains.Datasets;

namespace Almanac.Grains.Champions;

/// <summary>Moves model files in and out. Stateless; the key is 0.</summary>
[Alias("transfer")]
internal interface ITransferGrain : IGrainWithIntegerKey
{
    /// <summary>Some bytes of a model file; none past its end.</summary>
    Task<byte[]> Export(string served, long first, int count);

    /// <summary>Checks a model file against the dataset, stores it as an ended search, and returns that search's id.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<string> Import(string dataset, Pieces file, string requestId);
}
