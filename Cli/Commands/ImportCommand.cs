using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ImportCommand() : AlmanacCommand(
    "import", "Make an exported model the champion of a dataset that has the same columns.", "load load.almanac", Dataset, Source)
{
    private static readonly Argument<string> Source = new("FILE") { Description = "A model file that 'almanac export' wrote." };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        await using var file = DataSource.FromFile(given.GetRequiredValue(Source)).Open();
        var champion = await client.ImportModelAsync(given.GetRequiredValue(Dataset), file, cancellationToken);
        screen.Show(champion, () => ChampionView.Write(screen, champion));
    }
}
