using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class StatusCommand() : AlmanacCommand(
    "status", "Show the silos, their slots, and how far the searches are.", "s-12", Search)
{
    private static readonly Argument<string?> Search =
        new("ID") { Description = "Show just this search.", Arity = ArgumentArity.ZeroOrOne };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        if (given.GetValue(Search) is { } id)
        {
            var search = await client.GetSearchAsync(id, cancellationToken);
            screen.Show(search, () => StatusView.Write(screen, [search]));
        }
        else
        {
            var cluster = await client.GetStatusAsync(cancellationToken);
            screen.Show(cluster, () => StatusView.Write(screen, cluster));
        }
    }
}
