using System.CommandLine;
using static Almanac.Cli.Options.OptionKinds;

namespace Almanac.Cli.Options;

/// <summary>The options that say how to read a file.</summary>
internal static class ReadingOptions
{
    public static readonly Argument<string> File = new("FILE") { Description = "A table of time series." };

    public static readonly Option<Fill?> Fill = Choice<Fill>("--fill", "How gaps in a model's inputs are filled. Default: previous.");

    public static readonly Option<string> Future = Text("--future", "FILE", "The known covariates of the rows to forecast.");

    private static readonly Option<string[]> Time = List("--time", "The column that holds the time, or those that hold its parts.");
    private static readonly Option<string> Group = Text("--group", "c", "The column that names each row's group, in a long file.");
    private static readonly Option<string[]> Target =
        List("--target", "The columns to forecast. Default: every number column with no other role.");
    private static readonly Option<string[]> Known = List("--known", "Covariates that are known ahead.");
    private static readonly Option<string[]> Ignore = List("--ignore", "Columns to leave out.");
    private static readonly Option<string[]> Missing = Repeated("--missing", "V", "A further marker for missing values.");
    private static readonly Option<string> From = Text("--from", "X", "Keep rows from this time or row number (from 0).");
    private static readonly Option<string> Until = Text("--until", "X", "Keep rows before this time or row number.");

    public static Option[] All => [Time, Group, Target, Known, Ignore, Missing, Fill, From, Until];

    public static DataSource Source(ParseResult given) => DataSource.FromFile(given.GetRequiredValue(File));

    public static DataSource? FutureSource(ParseResult given) => given.GetValue(Future) is { } path ? DataSource.FromFile(path) : null;

    public static ReadOptions Read(ParseResult given) => new()
    {
        Time = given.GetValue(Time) ?? [],
        Group = given.GetValue(Group),
        Targets = given.GetValue(Target) ?? [],
        Known = given.GetValue(Known) ?? [],
        Ignore = given.GetValue(Ignore) ?? [],
        Missing = given.GetValue(Missing) ?? [],
        Fill = given.GetValue(Fill) ?? default,
        From = given.GetValue(From),
        Until = given.GetValue(Until),
    };
}
