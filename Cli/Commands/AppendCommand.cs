using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class AppendCommand() : AlmanacCommand(
    "append", "Add rows to a dataset, or correct earlier ones.", "load today.csv",
    [Dataset, ReadingOptions.File, .. ReadingOptions.Spelling])
{
    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var (dataset, rows) = (given.GetRequiredValue(Dataset), ReadingOptions.Source(given).WrittenAs(ReadingOptions.Read(given)));
        DatasetView.Show(screen, await client.AppendAsync(dataset, rows, cancellationToken: cancellationToken));
    }
}
