using Almanac.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Almanac.Client;

/// <summary>An Orleans client or silo with a host of its own, which leaves the process's signals to the program.</summary>
internal sealed class OwnedCluster : IClusterLink
{
    private readonly IHost host;

    private OwnedCluster(IHost host) => this.host = host;

    public IServiceProvider Services => host.Services;

    public IGrainFactory Grains => Services.GetRequiredService<IClusterClient>();

    public static async Task<OwnedCluster> Start(Action<HostApplicationBuilder> configure, CancellationToken cancellationToken)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, QuietLifetime>();
        configure(builder);
        var host = builder.Build();
        try
        {
            await host.StartAsync(cancellationToken).ConfigureAwait(false);
            return new OwnedCluster(host);
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    /// <summary>Connects once, without Orleans' own retries.</summary>
    public static Task<OwnedCluster> StartClient(Action<IClientBuilder> configure, CancellationToken cancellationToken) => Start(
        builder => builder.UseOrleansClient(client =>
        {
            client.Services.AddAlmanacMessages();
            client.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Messaging.ClusterId);
            configure(client.UseConnectionRetryFilter((_, _) => Task.FromResult(false)));
        }),
        cancellationToken);

    public Task<ClusterConnection> Connect(CancellationToken cancellationToken) => Task.FromResult(new ClusterConnection(Grains));

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync().ConfigureAwait(false);
        host.Dispose();
    }

    private sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
