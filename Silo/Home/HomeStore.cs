using System.Net;
using Almanac.Grains.Datasets;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Series;
using Almanac.Series.Tables;
using Almanac.Silo.Hosting;
using Almanac.Silo.Storage;
using Almanac.Silo.Trainer;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Almanac.Silo.Home;

/// <summary>A cluster of one silo, on a home folder's SQLite file.</summary>
internal sealed class HomeStore(HomeFolder home, SqliteDatabase database, AlmanacOptions options) : IClusterStore
{
    /// <summary>Orleans needs a gateway's port as a name, even when nothing listens on it.</summary>
    private const int UnusedGatewayPort = 1;

    private readonly HostCard card = new(
        home.NewSocketPath(), new IPEndPoint(options.IpAddress, options.GatewayPort > 0 ? options.GatewayPort : UnusedGatewayPort)
            .ToString());

    public Database Database => database;

    /// <summary>The caller holds the folder's lock.</summary>
    public static async Task<HomeStore> Open(HomeFolder home, AlmanacOptions options)
    {
        AlmanacJson.Prepare(
            typeof(DatasetRecord), typeof(SearchRecord), typeof(CoordinatorRecord), typeof(TrainerMessage), typeof(GroupExtent));
        var database = new SqliteDatabase(home.DatabaseFile);
        try
        {
            await Migrator.Migrate(database);
            return new HomeStore(home, database, options);
        }
        catch
        {
            await database.DisposeAsync();
            throw;
        }
    }

    public void Join(ISiloBuilder silo) => silo
        .ConfigureEndpoints(options.IpAddress, options.SiloPort, IPEndPoint.Parse(card.Gateway).Port)
        .UseDevelopmentClustering(new IPEndPoint(options.IpAddress, options.SiloPort))
        .Configure<SiloMessagingOptions>(messaging => messaging.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.Zero)
        .UseHomeSocket(card, alsoTcp: options.GatewayPort > 0)
        .Services.AddHostedService(_ => new Reception(home, card));

    public async Task<bool> HasDetachedSearches()
    {
        var searches = new SearchStore(database);
        var unfinished = await Task.WhenAll((await searches.ListUnfinished()).Select(searches.Read));
        return unfinished.Any(search => search?.Settings.PauseWhenUnwatched == false);
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            // With the silo gone, nothing is about to name a blob.
            await new BlobStore(database, TimeProvider.System, options.BlobFolder is { } path ? new(path) : null)
                .Collect(DateTimeOffset.MaxValue);
        }
        catch (AlmanacException)
        {
            // The command's own work is done, and the next host collects.
        }

        await database.DisposeAsync();
        Directory.Delete(Path.GetDirectoryName(card.Socket)!, recursive: true);
    }

    /// <summary>Starts last and stops first, so guests come only while the silo is whole.</summary>
    private sealed class Reception(HomeFolder home, HostCard card) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken)
        {
            home.PublishCard(card);
            return Task.CompletedTask;
        }

        public Task StopAsync(CancellationToken cancellationToken)
        {
            home.WithdrawCard();
            return Task.CompletedTask;
        }
    }
}
