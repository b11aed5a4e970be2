namespace Almanac.Cli.Reports;

/// <summary>What a report shows. It stays small enough to mail: some of the series, and some of the leaderboard.</summary>
internal sealed record ReportFacts(
    FileReport File, Leaderboard Leaderboard, Explanation Explanation, IReadOnlyList<ReportedSeries> Series, IReadOnlyList<string> Notes)
{
    private const int MostSeries = 12, BestTrials = 5, HorizonsOfHistory = 4, FewestRows = 48;

    public static async Task<ReportFacts> Gather(
        IAlmanacClient client, FileReport file, Leaderboard board, Forecast forecast, CancellationToken cancellationToken)
    {
        var explanation = await client.ExplainAsync(board.Dataset, new() { Search = board.Search }, cancellationToken);
        var attended = explanation.Attention.SelectMany(layer => layer.Weights).Max(weight => weight.FromLag + 1) ?? 0;
        var rows = Math.Max(attended, FewestRows + HorizonsOfHistory * board.Setup.Horizon);
        var (all, series) = (forecast.Points.GroupBy(point => (point.Group, point.Series)).ToList(), new List<ReportedSeries>());
        foreach (var points in all.Take(MostSeries))
        {
            var (group, name) = points.Key;
            var query = new SeriesQuery { Group = group, Series = name };
            var first = Math.Max(0, (await client.GetHistoryAsync(board.Dataset, query, cancellationToken)).Rows - rows);
            query = query with { From = $"{first}", Points = SeriesQuery.MaxPoints };
            var test = new TestForecastQuery { Search = board.Search, Group = group, Series = name };
            series.Add(new(
                await client.GetHistoryAsync(board.Dataset, query, cancellationToken),
                [.. points],
                await client.GetTestForecastsAsync(board.Dataset, test, cancellationToken)));
        }

        string[] cut = all.Count > MostSeries ? [$"This report shows the first {MostSeries} of {all.Count:N0} series."] : [];
        var shown = board.Rows.Take(BestTrials).Union(board.Rows.DistinctBy(row => row.Model));
        return new(file, board with { Rows = [.. shown] }, explanation, series, [.. forecast.Notes, .. cut]);
    }
}

internal sealed record ReportedSeries(SeriesHistory History, IReadOnlyList<ForecastPoint> Forecast, TestForecasts Test);
