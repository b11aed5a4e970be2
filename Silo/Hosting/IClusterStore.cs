using Almanac.Silo.Storage;

namespace Almanac.Silo.Hosting;

/// <summary>A migrated database, and the way its silos find each other. It outlives the silo that uses it.</summary>
internal interface IClusterStore : IAsyncDisposable
{
    Database Database { get; }

    void Join(ISiloBuilder silo);
}
