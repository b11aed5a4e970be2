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

    public static async Task<Leaderboard> Read(
        IAlmanacClient client, string dataset, string? search, int most, CancellationToken cancellationToken)
    {
        var rows = new List<TrialInfo>();
        while (true)
        {
            var query = new LeaderboardQuery
            {
                Search = search,
                Offset = rows.Count,
                Limit =
                Math.Min(most - rows.Count, LeaderboardQuery.MaxLimit)
            };
            var page = await client.GetLeaderboardAsync(dataset, query, cancellationToken);
            rows.AddRange(page.Rows);
            if (page.Rows.Count < query.Limit || rows.Count == most)
            {
                // A trial that ends between two pages pushes a row onto both.
                return page with { Rows = [.. rows.DistinctBy(row => (row.Search, row.Number))] };
            }
        }
    }

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var top = given.GetValue(Top);
        var board = await Read(client, given.GetRequiredValue(Dataset), given.GetValue(Search), top ?? int.MaxValue, cancellationToken);
        screen.Show(ResultDocument.Of(board), () => LeaderboardView.Write(screen, board, everyRow: top is not null));
    }
}
