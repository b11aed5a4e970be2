using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class DatasetsCommand() : AlmanacCommand("datasets", "List the stored datasets.", "--json")
{
    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var datasets = await client.ListDatasetsAsync(cancellationToken);
        screen.Show(new { datasets }, () => DatasetView.Write(screen, datasets));
    }
}
