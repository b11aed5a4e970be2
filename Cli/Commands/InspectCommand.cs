using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class InspectCommand() : AlmanacCommand(
    "inspect",
    "Show how a file is read: its time axis, columns, gaps and periods.",
    "load.csv --missing -200",
    [ReadingOptions.File, .. ReadingOptions.All, ReadingOptions.Horizon])
{
    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var report = await Task.Run(() => ReadingOptions.Source(given).Inspect(ReadingOptions.Read(given)), cancellationToken)
            .WaitAsync(cancellationToken);
        screen.Show(report, () => FileView.Write(screen, report));
    }
}
