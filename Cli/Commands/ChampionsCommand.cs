using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ChampionsCommand() : AlmanacCommand("champions", "List the models that answer a dataset's queries.", "load", Dataset)
{
    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var champions = await client.ListChampionsAsync(given.GetRequiredValue(Dataset), cancellationToken);
        screen.Show(new { champions }, () => ChampionView.Write(screen, champions));
    }
}
