using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;
using Almanac.Series;
using Almanac.Silo.Home;
using Almanac.Silo.Serving;

namespace Almanac.Cli.Commands;

internal sealed class ServeCommand : AlmanacCommand
{
    private static readonly Option<string> Urls =
        OptionKinds.Text("--urls", "URL;URL", "Where HTTP listens. Default: http://localhost:5000.");

    private static readonly string[] Sections = ["Almanac", "ConnectionStrings", "Logging", "Kestrel"];

    /// <summary>The options that stand for a setting.</summary>
    private static readonly Dictionary<Option, string> Shorthands = new()
    {
        [Urls] = "urls",
        [SearchOptions.Slots] = "Almanac:Slots",
        [SearchOptions.Device] = "Almanac:Device",
        [ClusterOptions.ApiKey] = "Almanac:ApiKey",
    };

    public ServeCommand()
        : base(
            "serve",
            "Run a silo. Settings come from appsettings.json, the environment, and flags such as --Almanac:Roles training.",
            "--Almanac:GatewayPort 30000 --ConnectionStrings:Almanac \"Host=db;Database=almanac\"",
            Shorthands.Keys) => TreatUnmatchedTokensAsErrors = false;

    protected override bool IsLocal => true;

    protected override Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var shorthands =
            Shorthands.SelectMany(pair => given.GetResult(pair.Key)?.Tokens ?? [], (pair, token) => $"--{pair.Value}={token.Value}");
        return Server.Run(
            [.. Settings(given.UnmatchedTokens), .. shorthands],
            new HomeFolder(given.GetValue(CommonOptions.Home)),
            Ready,
            cancellationToken);

        void Ready(ServerInfo server) => screen.Show(server, () => screen.Line(
            $"Almanac is {string.Join(" and ", server.Roles)} on {server.Store}. HTTP: {string.Join(", ", server.Urls)}. " +
            $"Gateway: {server.Gateway ?? "off"}."));
    }

    /// <summary>ASP.NET Core would pass over a misspelt flag in silence. A value may be a secret, and is never quoted.</summary>
    private IEnumerable<string> Settings(IReadOnlyList<string> words)
    {
        for (var i = 0; i < words.Count; i++)
        {
            var parts = words[i].Split('=', 2);
            var key = parts[0].TrimStart('-');
            if (!Sections.Contains(key.Split(':')[0], StringComparer.OrdinalIgnoreCase) && key is not ("environment" or "contentRoot"))
            {
                throw new InputException(words[i].StartsWith("--", StringComparison.Ordinal)
                    ? Names.Unknown(
                        "serve option", parts[0], Options.Select(option => option.Name).Concat(Sections.Select(name => $"--{name}:…")))
                    : "serve takes only options and settings, such as --Almanac:Roles training. Quote a value that holds spaces.");
            }

            yield return parts.Length == 2 ? $"--{key}={parts[1]}"
                : ++i < words.Count && !words[i].StartsWith("--", StringComparison.Ordinal) ? $"--{key}={words[i]}"
                : throw new InputException($"--{key} needs a value.");
        }
    }
}
