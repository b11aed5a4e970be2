using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class CancelCommand() : AlmanacCommand(
    "cancel", "Stop a search. Its finished trials stay on the leaderboard.", "s-12", Search)
{
    private static readonly Argument<string> Search = new("ID") { Description = "The search to stop." };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var search = await client.CancelSearchAsync(given.GetRequiredValue(Search), cancellationToken);
        screen.Show(search, () => screen.Line(search.State == SearchState.Cancelled
            ? $"Search {search.Id} is cancelled, with {Words.Count(search.Trials.Done, "trial")} done."
            : $"Search {search.Id} had already ended."));
    }
}
