using Almanac.Grains.Storage;

namespace Almanac.Silo.Slots;

/// <summary>The snapshots that this silo's slots have asked for lately, so that each is fetched once.</summary>
internal sealed class SnapshotCache(IBlobStore blobs)
{
    private const long MostBytes = 512 << 20;
    private const int MostSnapshots = 16;

    private readonly OrderedDictionary<string, Task<byte[]>> recent = [];

    public Task<byte[]> Get(string hash)
    {
        lock (recent)
        {
            var fetch = recent.Remove(hash, out var known) && !known.IsFaulted ? known : blobs.Get(hash);
            while (recent.Count >= MostSnapshots || recent.Values.Sum(Size) > MostBytes)
            {
                recent.RemoveAt(0);
            }

            return recent[hash] = fetch;
        }
    }

    private static long Size(Task<byte[]> fetch) => fetch.IsCompletedSuccessfully ? fetch.Result.Length : 0;
}
