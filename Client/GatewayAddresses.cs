using System.Net;
using System.Net.Sockets;
using Orleans.Messaging;

namespace Almanac.Client;

/// <summary>Gateways by name, looked up again every few seconds since pods come and go.</summary>
internal sealed class GatewayAddresses(IReadOnlyList<DnsEndPoint> names) : IGatewayListProvider
{
    public static readonly TimeSpan Refresh = TimeSpan.FromSeconds(5);

    public TimeSpan MaxStaleness => Refresh;

    public bool IsUpdatable => true;

    public string FirstHost => names[0].Host;

    public bool AreLoopback => names.All(name => IsLoopback(name.Host));

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || IPAddress.TryParse(host, out var ip) && IPAddress.IsLoopback(ip);

    public static GatewayAddresses Parse(string text) => new([.. text.Split(',', StringSplitOptions.TrimEntries).Select(one =>
        Uri.TryCreate($"tcp://{one}", UriKind.Absolute, out var uri) && uri is { Port: > 0, PathAndQuery: "/", UserInfo: "" }
            ? new DnsEndPoint(uri.DnsSafeHost, uri.Port)
            : throw new InputException($"The gateway is '{one}'; it must be HOST:PORT."))]);

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways() =>
        [.. (await Task.WhenAll(names.Select(Resolve)).ConfigureAwait(false)).SelectMany(uris => uris)];

    public override string ToString() => string.Join(", ", names.Select(name => $"{name.Host}:{name.Port}"));

    private static async Task<IEnumerable<Uri>> Resolve(DnsEndPoint name)
    {
        try
        {
            // A silo has one address; of a name with both kinds, that is nearly always the IPv4 one.
            var found = await Dns.GetHostAddressesAsync(name.Host).ConfigureAwait(false);
            var kind = found.Min(ip => ip.AddressFamily);
            return found.Where(ip => ip.AddressFamily == kind).Select(ip => new IPEndPoint(ip, name.Port).ToGatewayUri());
        }
        catch (SocketException)
        {
            return [];
        }
    }
}
