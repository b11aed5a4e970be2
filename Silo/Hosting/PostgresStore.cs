using System.Diagnostics;
using Almanac.Silo.Storage;
using Orleans.Configuration;
using Orleans.Runtime.MembershipService.SiloMetadata;

namespace Almanac.Silo.Hosting;

/// <summary>A cluster: membership, records and blobs in one PostgreSQL database.</summary>
internal sealed class PostgresStore(PostgresDatabase database, AlmanacOptions options) : IClusterStore
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1), Pause = TimeSpan.FromSeconds(2);

    public Database Database => database;

    /// <param name="waiting">Told why, each time the server is not up yet.</param>
    public static async Task<PostgresStore> Open(
        string connectionString, AlmanacOptions options, Action<string> waiting, CancellationToken cancellationToken)
    {
        var database = new PostgresDatabase(connectionString);
        for (var start = Stopwatch.GetTimestamp(); ; await Task.Delay(Pause, cancellationToken))
        {
            try
            {
                await Migrator.Migrate(database);
                return new PostgresStore(database, options);
            }
            catch (UnavailableException error) when (Stopwatch.GetElapsedTime(start) < Patience)
            {
                waiting(error.Message);
            }
        }
    }

    public void Join(ISiloBuilder silo) => silo
        .ConfigureEndpoints(options.IpAddress, options.SiloPort, options.GatewayPort)
        .UseSiloMetadata(options.RoleNames.ToDictionary(role => role, _ => "true"))
        .UseAdoNetClustering(membership => (membership.Invariant, membership.ConnectionString) = ("Npgsql", database.ConnectionString))
        .Configure<ClusterMembershipOptions>(membership =>
        {
            // Three missed probes condemn a silo, unless it was heard from within three of the longest.
            membership.ProbeTimeout = TimeSpan.FromSeconds(2);
            membership.MaxProbeTimeout = TimeSpan.FromSeconds(3);

            // After all silos die, a new one waits until their heartbeats are three periods old.
            membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
            membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
        });

    public ValueTask DisposeAsync() => database.DisposeAsync();
}
