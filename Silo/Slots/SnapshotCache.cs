using Almanac.Grains.Forecasts;
using Almanac.Grains.Storage;

namespace Almanac.Silo.Slots;

/// <summary>The snapshots that this silo's slots have asked for lately, so that each is fetched once.</summary>
internal sealed class SnapshotCache(IBlobStore blobs)
{
    private const long MostBytes = 512 << 20;
    private const int MostSnapshots = 16;

    /// <summary>A small snapshot counts as a whole share, which limits their number too.</summary>
    private readonly RecentlyUsed<string, byte[]> recent = new(MostBytes, snapshot => Math.Max(snapshot.Length, MostBytes / MostSnapshots));

    public Task<byte[]> Get(string hash) => recent.Get(hash, () => blobs.Get(hash));
}
