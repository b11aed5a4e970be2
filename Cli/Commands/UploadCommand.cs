using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class UploadCommand() : AlmanacCommand(
    "upload",
    "Store a file as a dataset.",
    "load.csv --name load",
    [ReadingOptions.File, DatasetName, Replace, .. ReadingOptions.All, ReadingOptions.Future, ReadingOptions.Horizon])
{
    public static readonly Option<string> DatasetName = OptionKinds.Text("--name", "D", "The dataset's name. Default: the file's.");

    private static readonly Option<bool> Replace = OptionKinds.Flag("--replace", "Replace a dataset of this name that holds other rows.");

    public static UploadOptions Read(ParseResult given) =>
        new() { Name = given.GetValue(DatasetName), Read = ReadingOptions.Read(given), Future = ReadingOptions.FutureSource(given) };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var options = Read(given) with { Replace = given.GetValue(Replace) };
        DatasetView.Show(screen, await client.UploadAsync(ReadingOptions.Source(given), options, cancellationToken));
    }
}
