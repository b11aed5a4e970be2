using System.CommandLine;
using Almanac.Client;
using static Almanac.Cli.Options.OptionKinds;

namespace Almanac.Cli.Options;

/// <summary>The options that point a command at a cluster rather than at the home folder.</summary>
internal static class ClusterOptions
{
    public static readonly Option<string> ApiKey =
        Text("--api-key", "KEY", "The API key. Safer in ALMANAC_API_KEY (for serve, Almanac__ApiKey), which other users cannot see.");

    private static readonly Option<string> Server =
        Text("--server", "URL", "Use the server at this URL, not the home folder. Default: ALMANAC_SERVER.");

    private static readonly Option<string> Gateway =
        Text("--gateway", "HOST:PORT", "Use the cluster at this Orleans gateway, not the home folder. Default: ALMANAC_GATEWAY.");

    private static readonly Option<string> Trust =
        Text("--trust", "FILE", "The server's or gateway's PEM certificate, or its authority's. Default: ALMANAC_TRUST.");

    private static readonly Option<bool> Insecure = Flag("--insecure", "Speak to a gateway beyond loopback without TLS.");

    public static Option[] All => [Server, Gateway, ApiKey, Trust, Insecure];

    /// <summary>A server or a gateway is named, and the home folder is not used.</summary>
    public static bool IsRemote(ParseResult given) => Addresses(given) != default;

    public static IAlmanacClient Connect(ParseResult given)
    {
        var (server, gateway) = Addresses(given);
        var key = given.GetValue(ApiKey) ?? Variable("ALMANAC_API_KEY");
        var trust = (given.GetValue(Trust) ?? Variable("ALMANAC_TRUST")) is { } path ? Certificates.ReadTrusted(Trust.Name, path) : null;
        return gateway is null ? AlmanacClient.ForServer(server!, new() { ApiKey = key, Trust = trust })
            : server is null
                ? AlmanacClient.ForGateway(gateway, new() { ApiKey = key, Trust = trust, UseTls = given.GetValue(Insecure) ? false : null })
            : throw new InputException("Give --server (or ALMANAC_SERVER), or --gateway (or ALMANAC_GATEWAY), not both.");
    }

    /// <summary>An explicit --home wins over the environment only.</summary>
    private static (string? Server, string? Gateway) Addresses(ParseResult given) =>
        (given.GetValue(Server) ?? given.GetValue(Gateway) ?? given.GetValue(CommonOptions.Home)) is null
            ? (Variable("ALMANAC_SERVER"), Variable("ALMANAC_GATEWAY"))
            : (given.GetValue(Server), given.GetValue(Gateway));

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
