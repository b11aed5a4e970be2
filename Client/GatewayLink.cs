using System.Diagnostics;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Connections.Security;
using Orleans.Messaging;

namespace Almanac.Client;

/// <summary>An Orleans client of a cluster's gateways, started on first use. Orleans itself reconnects after that.</summary>
internal sealed class GatewayLink(GatewayAddresses gateways, GatewayOptions options) : IClusterLink
{
    /// <summary>A wrong address should not take minutes to show.</summary>
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(5);

    /// <summary>A call in flight to a gateway that hangs is retried only after this.</summary>
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(15);

    private readonly SemaphoreSlim connecting = new(1);
    private readonly bool tls = options.UseTls ?? (options.Trust is not null || !gateways.AreLoopback);
    private OwnedCluster? client;
    private CancellationTokenSource lost = new(), hangingUp = new();
    private volatile string? refusal;
    private bool disposed;

    public async Task<ClusterConnection> Connect(CancellationToken cancellationToken)
    {
        await connecting.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            for (var start = Stopwatch.GetTimestamp(); client is null; refusal = null)
            {
                try
                {
                    client = await OwnedCluster.StartClient(Configure, cancellationToken).ConfigureAwait(false);
                }
                catch (Exception error) when (error is OrleansException or TimeoutException)
                {
                    if (refusal is not null || Stopwatch.GetElapsedTime(start) > FirstPatience)
                    {
                        throw Failure(error);
                    }

                    await Task.Delay(TimeSpan.FromSeconds(0.5), cancellationToken).ConfigureAwait(false);
                }
            }

            return new ClusterConnection(client.Grains, lost.Token) { TimedOut = HangUp };
        }
        finally
        {
            connecting.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await connecting.WaitAsync().ConfigureAwait(false);
        var last = client;
        (client, disposed) = (null, true);
        connecting.Release();
        if (last is not null)
        {
            await last.DisposeAsync().ConfigureAwait(false);
        }
    }

    private AlmanacException Failure(Exception error) => Interlocked.Exchange(ref refusal, null) is { } reason
        ? new AccessDeniedException(reason)
        : new UnavailableException(
            $"No gateway at {gateways} answered {(tls ? "over TLS" : "without TLS")}. Is Almanac:GatewayPort set there, " +
            $"and does that silo have {(tls ? "a" : "no")} certificate?",
            error);

    private void Configure(IClientBuilder orleans) => orleans
        .ConfigureServices(services => services.AddSingleton<IGatewayListProvider>(gateways))
        .AddGatewayCountChangedHandler(GatewaysChanged)
        .Configure<Orleans.Configuration.GatewayOptions>(list => list.GatewayListRefreshPeriod = GatewayAddresses.Refresh)
        .Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = CallTimeout)
        .Configure<ClientConnectionOptions>(connections => connections.ConfigureConnection(Prepare));

    // Orleans lets a call to a gateway that died run into its time-out, which for bulk data is minutes.
    private void GatewaysChanged(object? sender, GatewayCountChangedEventArgs change)
    {
        if (change.NumberOfConnectedGateways < change.PreviousNumberOfConnectedGateways)
        {
            _ = Interlocked.Exchange(ref lost, new()).CancelAsync();
        }
    }

    // Orleans keeps to a gateway while its socket is open. It turns to another only when it cannot connect, as to one that hangs.
    private void HangUp() => _ = Interlocked.Exchange(ref hangingUp, new()).CancelAsync();

    private void Prepare(IConnectionBuilder connection)
    {
        connection.Use(next => async context =>
        {
            using var aborting = hangingUp.Token.Register(() => context.Abort());
            await next(context).ConfigureAwait(false);
        });
        Secure(connection);
    }

    private void Secure(IConnectionBuilder connection)
    {
        if (tls)
        {
            connection.UseClientTls(new TlsOptions
            {
                ClientCertificateMode = RemoteCertificateMode.NoCertificate,
                OnAuthenticateAsClient = (_, ssl) => ssl.TargetHost = gateways.FirstHost,
                RemoteCertificateValidation = IsTrusted,
            });
        }

        connection.ShowKey(options.ApiKey, () => refusal = options.ApiKey is null
            ? "The gateway needs an API key. Give it with --api-key or ALMANAC_API_KEY."
            : "The gateway refused the API key.");
    }

    private bool IsTrusted(X509Certificate2 remote, X509Chain? chain, SslPolicyErrors errors)
    {
        var trusted = options.Trust?.VouchesFor(remote, chain) ?? errors == SslPolicyErrors.None;
        refusal = trusted
            ? refusal
            : "The gateway's certificate is not trusted. Give the cluster's certificate, or its authority's, with --trust.";
        return trusted;
    }
}
