using System.CommandLine;
using static Almanac.Cli.Options.OptionKinds;

namespace Almanac.Cli.Options;

/// <summary>The options of every command.</summary>
internal static class CommonOptions
{
    public static readonly Option<bool> Json = Flag("--json", "Print one JSON document on standard output.");

    public static readonly Option<string> Home =
        Text("--home", "DIR", "The folder of the embedded store. Default: ALMANAC_HOME, else the user's application data.");

    public static readonly Option<string> Spec = Text("--spec", "FILE", "A JSON file of further options, by their names.");

    public static Option[] All => [Json, Home, Spec];
}
