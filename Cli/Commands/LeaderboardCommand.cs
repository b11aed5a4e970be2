using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class LeaderboardCommand() : AlmanacCommand(
    "leaderboard",
    "Rank the trials of a dataset's newest search, and of all others scored the same way.",
    "load --top 50",
    [Dataset, Search, Top, BySteps])
{
    private static readonly Option<string> Search = OptionKinds.Text("--search", "ID", "Rank just this search's trials.");
    private static readonly Option<int?> Top =
        OptionKinds.Whole("--top", "Show the best N trials, rather than each model's best few.", least: 1);

    private static readonly Option<bool> BySteps = OptionKinds.Flag("--by-step", "Also show the test error of each forecast step.");

    /// <summary>As many pages as it takes to get <paramref name="most"/> rows.</summary>
    public static async Task<Leaderboard> Read(
        IAlmanacClient client, string dataset, LeaderboardQuery query, int most, CancellationToken cancellationToken)
    {
        var pages = new List<Leaderboard>();
        do
        {
            var limit = Math.Min(most - query.Offset, LeaderboardQuery.MaxLimit);
            pages.Add(await client.GetLeaderboardAsync(dataset, query with { Limit = limit }, cancellationToken));
            query = query with { Offset = query.Offset + pages[^1].Rows.Count };
        }
        while (pages[^1].Rows.Count > 0 && query.Offset < Math.Min(most, pages[^1].Total));

        // A trial that ends between two pages pushes a row onto both.
        return pages[0] with { Rows = [.. pages.SelectMany(page => page.Rows).DistinctBy(row => (row.Search, row.Number))] };
    }

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var top = given.GetValue(Top);
        var query = new LeaderboardQuery { Search = given.GetValue(Search), BySteps = given.GetValue(BySteps) };
        var board = await Read(client, given.GetRequiredValue(Dataset), query, top ?? int.MaxValue, cancellationToken);
        screen.Show(ResultDocument.Of(board), () =>
        {
            LeaderboardView.Write(screen, board, everyRow: top is not null);
            if (query.BySteps)
            {
                LeaderboardView.WriteSteps(screen, board);
            }
        });
    }
}
