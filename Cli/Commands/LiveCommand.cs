using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class LiveCommand() : AlmanacCommand(
    "live", "Show how a dataset's served forecasts have fared against the rows that came later.", "load", Dataset)
{
    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var live = await client.GetLiveScoresAsync(given.GetRequiredValue(Dataset), cancellationToken);
        screen.Show(live, () => LiveView.Write(screen, live));
    }
}
