using System.CommandLine;
using Almanac.Client;
using static Almanac.Cli.Options.OptionKinds;

namespace Almanac.Cli.Options;

/// <summary>The options that point a command at a cluster rather than at the home folder.</summary>
internal static class ClusterOptions
{
    public static readonly Option<string> ApiKey =
        Text("--api-key", "KEY", "The API key. Safer in ALMANAC_API_KEY (for serve, Almanac__ApiKey), which other users cannot see.");

    private static readonly Option<string> Gateway =
        Text("--gateway", "HOST:PORT", "Use the cluster at this Orleans gateway, not the home folder. Default: ALMANAC_GATEWAY.");

    private static readonly Option<string> Trust =
        Text("--trust", "FILE", "The gateway's PEM certificate, or its authority's. Default: ALMANAC_TRUST.");

    private static readonly Option<bool> Insecure = Flag("--insecure", "Speak to a gateway beyond loopback without TLS.");

    public static Option[] All => [Gateway, ApiKey, Trust, Insecure];

    /// <summary>The gateway to use, or null for the home folder. An explicit --home wins over the environment only.</summary>
    public static string? GatewayOf(ParseResult given) =>
        given.GetValue(Gateway) ?? (given.GetValue(CommonOptions.Home) is null ? Variable("ALMANAC_GATEWAY") : null);

    public static GatewayOptions Read(ParseResult given) => new()
    {
        ApiKey = given.GetValue(ApiKey) ?? Variable("ALMANAC_API_KEY"),
        Trust = (given.GetValue(Trust) ?? Variable("ALMANAC_TRUST")) is { } path ? Certificates.ReadTrusted(Trust.Name, path) : null,
        UseTls = given.GetValue(Insecure) ? false : null,
    };

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
