using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class LeaderboardCommand() : AlmanacCommand(
    "leaderboard",
    "Rank the trials of a dataset's newest search, and of all others scored the same way.",
    "load --top 50",
    [Dataset, Search, Top])
{
    private static readonly Option<string> Search = OptionKinds.Text("--search", "ID", "Rank just this search's trials.");
    private static readonly Option<int?> Top =
        OptionKinds.Whole("--top", "Show the best N trials, rather than each model's best few.", least: 1);

    public static async Task<Leaderboard> ReadAll(
        IAlmanacClient client, string dataset, string? search, CancellationToken cancellationToken)
    {
        var rows = new List<TrialInfo>();
        while (true)
        {
            var query = new LeaderboardQuery { Search = search, Offset = rows.Count, Limit = LeaderboardQuery.MaxLimit };
            var page = await client.GetLeaderboardAsync(dataset, query, cancellationToken);
            rows.AddRange(page.Rows);
            if (page.Rows.Count < query.Limit)
            {
                // A trial that ends between two pages pushes a row onto both.
                return page with { Rows = [.. rows.DistinctBy(row => (row.Search, row.Number))] };
            }
        }
    }

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var board = await ReadAll(client, given.GetRequiredValue(Dataset), given.GetValue(Search), cancellationToken);
        var top = given.GetValue(Top);
        board = board with { Rows = [.. board.Rows.Take(top ?? int.MaxValue)] };
        screen.Show(ResultDocument.Of(board), () => LeaderboardView.Write(screen, board, everyRow: top is not null));
    }
}
