using System.Diagnostics;
using Almanac.Client;
using Almanac.Silo.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Home;

/// <summary>
/// The way to a home folder's grains. The first process hosts the silo; later ones are its guests, and one of them
/// takes over when it leaves. So there is one writer, and every command sees every search.
/// </summary>
/// <param name="options">How to run the silo, should this process be the host.</param>
internal sealed class HomeLink(HomeFolder home, AlmanacOptions options) : IClusterLink
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50), LongestWait = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim connecting = new(1);
    private FileStream? hostLock;
    private HomeStore? store;
    private OwnedCluster? silo;
    private Visit? visit;
    private bool disposed;

    /// <summary>Once disposed: this process was the host, and searches remain that should run unwatched.</summary>
    public bool LeftDetachedSearches { get; private set; }

    public async Task<ClusterConnection> Connect(CancellationToken cancellationToken)
    {
        await connecting.WaitAsync(cancellationToken);
        try
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            var start = Stopwatch.GetTimestamp();
            while (silo is null && visit?.Connection is not { Lost.IsCancellationRequested: false })
            {
                await EndVisit();
                if ((hostLock ??= home.TryLock()) is not null)
                {
                    store ??= await HomeStore.Open(home, options);
                    silo = await OwnedCluster.Start(Configure, CancellationToken.None);
                }
                else if (Stopwatch.GetElapsedTime(start) > LongestWait)
                {
                    throw new UnavailableException($"Another almanac process holds '{home.Path}' and does not answer. Is it suspended?");
                }
                else if (home.ReadCard() is not { } card || !await (visit = new Visit(this, card)).Begin(cancellationToken))
                {
                    await Task.Delay(Poll, cancellationToken);
                }
            }

            return silo is null ? visit!.Connection! : new ClusterConnection(silo.Grains);
        }
        finally
        {
            connecting.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await connecting.WaitAsync();
        disposed = true;
        await EndVisit();
        await (silo?.DisposeAsync() ?? ValueTask.CompletedTask);
        if (store is not null)
        {
            LeftDetachedSearches = await store.HasDetachedSearches();
            await store.DisposeAsync();
        }

        hostLock?.Dispose();
        connecting.Release();
    }

    private void Configure(HostApplicationBuilder builder)
    {
        if (Enum.TryParse<LogLevel>(Environment.GetEnvironmentVariable("ALMANAC_LOG"), ignoreCase: true, out var level))
        {
            builder.Logging.SetMinimumLevel(level).AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        }

        builder.AddAlmanacSilo(options, store!);
    }

    private async Task EndVisit()
    {
        await (visit?.DisposeAsync() ?? ValueTask.CompletedTask);
        visit = null;
    }

    // A host that leaves in good order withdraws its card; one that was killed only drops the lock.
    // The lock is not kept: this process may make no call for long, and would shut the others out meanwhile.
    private bool HostIsStill(HostCard card)
    {
        if (home.ReadCard() != card)
        {
            return false;
        }

        using var free = home.TryLock();
        return free is null;
    }

    /// <summary>A guest's connection to one host, for as long as that host stays.</summary>
    private sealed class Visit(HomeLink link, HostCard card) : IAsyncDisposable
    {
        private readonly CancellationTokenSource lost = new();
        private Task watching = Task.CompletedTask;
        private OwnedCluster? client;

        public ClusterConnection? Connection { get; private set; }

        public async Task<bool> Begin(CancellationToken cancellationToken)
        {
            watching = Watch();
            using var interrupted = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, lost.Token);
            try
            {
                client = await OwnedCluster.StartClient(orleans => orleans.UseHomeSocket(card), interrupted.Token);
                Connection = new ClusterConnection(client.Grains, lost.Token);
                return true;
            }
            catch (Exception error) when (error is OrleansException or OperationCanceledException or TimeoutException)
            {
                return false;
            }
        }

        public async ValueTask DisposeAsync()
        {
            await lost.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await (client?.DisposeAsync() ?? ValueTask.CompletedTask);
        }

        private async Task Watch()
        {
            try
            {
                do
                {
                    await Task.Delay(Poll, lost.Token);
                }
                while (link.HostIsStill(card));
            }
            finally
            {
                _ = lost.CancelAsync();
            }
        }
    }
}
