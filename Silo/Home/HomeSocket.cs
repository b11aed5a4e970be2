using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Almanac.Silo.Home;

/// <summary>
/// Orleans over a Unix socket. An embedded silo opens no port, so it collides with nothing, and the folder's permissions
/// decide who may call it.
/// </summary>
internal static class HomeSocket
{
    /// <param name="alsoTcp">The gateway listens on its port too.</param>
    public static ISiloBuilder UseHomeSocket(this ISiloBuilder silo, HostCard card, bool alsoTcp) =>
        silo.ConfigureServices(services => ReplaceKeyed<IConnectionListenerFactory>(services, new Listeners(card, alsoTcp)));

    public static IClientBuilder UseHomeSocket(this IClientBuilder client, HostCard card) => client
        .UseStaticClustering(IPEndPoint.Parse(card.Gateway))
        .ConfigureServices(services => ReplaceKeyed<IConnectionFactory>(services, new Dialer(card)));

    public static bool IsOnHomeSocket(this ConnectionContext connection) => connection.LocalEndPoint is UnixDomainSocketEndPoint;

    // Orleans registers its transports under keys that it keeps to itself.
    private static void ReplaceKeyed<T>(IServiceCollection services, T transport)
        where T : class
    {
        foreach (var key in services.Where(known => known.IsKeyedService && known.ServiceType == typeof(T)).Select(k => k.ServiceKey)
            .ToList())
        {
            services.AddKeyedSingleton(key, transport);
        }
    }

    private sealed class Dialer(HostCard card) : IConnectionFactory
    {
        private static readonly SocketConnectionContextFactory Contexts = new(new SocketConnectionFactoryOptions(), NullLogger.Instance);

        public async ValueTask<ConnectionContext> ConnectAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
        {
            var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            try
            {
                await socket.ConnectAsync(new UnixDomainSocketEndPoint(card.Socket), cancellationToken);
                return Contexts.Create(socket);
            }
            catch
            {
                socket.Dispose();
                throw;
            }
        }
    }

    private sealed class Listeners(HostCard card, bool alsoTcp) : IConnectionListenerFactory
    {
        private readonly SocketTransportFactory sockets = new(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance);

        /// <summary>The silo port gets a listener with no socket at all: no other silo is to join.</summary>
        public async ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
        {
            EndPoint[] places = !endpoint.Equals(IPEndPoint.Parse(card.Gateway)) ? []
                : alsoTcp ? [new UnixDomainSocketEndPoint(card.Socket), endpoint]
                : [new UnixDomainSocketEndPoint(card.Socket)];
            return new JoinedListener(
                endpoint, await Task.WhenAll(places.Select(place => sockets.BindAsync(place, cancellationToken).AsTask())));
        }
    }

    private sealed class JoinedListener(EndPoint endPoint, IConnectionListener[] listeners) : IConnectionListener
    {
        private readonly TaskCompletionSource<ConnectionContext?> unbound = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly Task<ConnectionContext?>[] accepting = [.. listeners.Select(listener => listener.AcceptAsync().AsTask())];

        public EndPoint EndPoint => endPoint;

        public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default)
        {
            var first = await Task.WhenAny([unbound.Task, .. accepting]).WaitAsync(cancellationToken);
            if (Array.IndexOf(accepting, first) is >= 0 and var index)
            {
                accepting[index] = listeners[index].AcceptAsync(CancellationToken.None).AsTask();
            }

            return await first;
        }

        public async ValueTask UnbindAsync(CancellationToken cancellationToken = default)
        {
            unbound.TrySetResult(null);
            await Task.WhenAll(listeners.Select(listener => listener.UnbindAsync(cancellationToken).AsTask()));
        }

        public async ValueTask DisposeAsync() => await Task.WhenAll(listeners.Select(listener => listener.DisposeAsync().AsTask()));
    }
}
