using System.Security.Cryptography.X509Certificates;
using Almanac.Client;
using Almanac.Client.Http;

namespace Almanac;

public static class AlmanacClient
{
    /// <summary>A client of a server's HTTP API. It connects on its first call, and again whenever it must.</summary>
    /// <param name="urls">Such as http://localhost:5000, or several with commas between. When one fails, the next takes over.</param>
    public static IAlmanacClient ForServer(string urls, ServerOptions? options = null) =>
        new HttpAlmanacClient(new ServerLink(urls, options ?? new()));

    /// <summary>A client of a cluster's Orleans gateways. It connects on its first call, and again whenever it must.</summary>
    /// <param name="gateways">HOST:PORT, or several with commas between. A host's name may stand for many silos.</param>
    /// <remarks>
    /// Name every serving silo. If one that the client is not connected to dies, an upload or append on it is retried only after
    /// ten minutes.
    /// </remarks>
    public static IAlmanacClient ForGateway(string gateways, GatewayOptions? options = null)
    {
        options ??= new();
        return new OrleansAlmanacClient(new GatewayLink(GatewayAddresses.Parse(gateways), options), options.Patience);
    }
}

public sealed class ServerOptions
{
    /// <summary>The server's Almanac:ApiKey.</summary>
    public string? ApiKey { get; init; }

    /// <summary>For https: the server's certificate, or that of the authority which signed it. By default, the system's.</summary>
    public X509Certificate2Collection? Trust { get; init; }

    /// <summary>How long a call is retried, once a server has been reached. It may be infinite.</summary>
    public TimeSpan Patience { get; init; } = OrleansAlmanacClient.DefaultPatience;
}

public sealed class GatewayOptions
{
    /// <summary>The cluster's Almanac:ApiKey.</summary>
    public string? ApiKey { get; init; }

    /// <summary>The cluster's certificate, or that of the authority which signed it. By default the system's are trusted.</summary>
    public X509Certificate2Collection? Trust { get; init; }

    /// <summary>By default TLS is used unless the gateways are on loopback and <see cref="Trust"/> is not set.</summary>
    public bool? UseTls { get; init; }

    /// <summary>How long a call is retried, once the cluster has been reached. It may be infinite.</summary>
    public TimeSpan Patience { get; init; } = OrleansAlmanacClient.DefaultPatience;
}
