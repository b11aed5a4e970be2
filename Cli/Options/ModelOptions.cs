using System.CommandLine;

namespace Almanac.Cli.Options;

/// <summary>The options that say which of a dataset's models is meant.</summary>
internal static class ModelOptions
{
    private static readonly Option<int?> Horizon =
        OptionKinds.Whole("--horizon", "The champion for this many steps. Default: as in the newest search.", least: 1);

    private static readonly Option<string> Search = OptionKinds.Text(
        "--search", "ID", "This search's winner, in place of the champion. unpin and rollback then act only while it is the champion.");

    public static Option[] All => [Horizon, Search];

    public static ModelChoice Read(ParseResult given) => new() { Horizon = given.GetValue(Horizon), Search = given.GetValue(Search) };

    public static ForecastQuery Query(ParseResult given) => new() { Horizon = given.GetValue(Horizon), Search = given.GetValue(Search) };
}
