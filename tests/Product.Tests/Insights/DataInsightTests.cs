using Almanac.Series.Insights;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Product.Tests.Insights;

[Collection(nameof(TrainingSilos))]
public class DataInsightTests(TrainingSilos silos)
{
    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task Groups_are_searched_and_paged()
    {
        var rows =
            from store in Enumerable.Range(0, 30)
            from day in Enumerable.Range(1, 3 + store % 2)
            select $"Store {store},2024-01-0{day},{day}";
        var name = await silos.Upload($"store,day,sales\n{string.Join('\n', rows)}", new() { Group = "store" });

        var page = await Client.ListGroupsAsync(name, new() { Containing = "store 2", Offset = 2, Limit = 2 }, Wait.Token);

        Assert.Equal(11, page.Total);
        Assert.Equal(
            [("Store 21", 4, 4), ("Store 22", 3, 3)], page.Groups.Select(group => (group.Id, group.Rows, group.End.Value.Local.Day)));
        Assert.Equal(4, (await Client.GetHistoryAsync(name, new() { Group = "Store 21" }, Wait.Token)).Rows);
        await Assert.ThrowsAsync<InputException>(() => Client.ListGroupsAsync(name, new() { Limit = 0 }, Wait.Token));
        await Assert.ThrowsAsync<NotFoundException>(() => Client.GetHistoryAsync(name, new() { Group = "Store 30" }, Wait.Token));
    }

    [Theory]
    [InlineData(2, 14, "10 4")]
    [InlineData(2, 10, "8 2")]
    [InlineData(3, 15, "10 4 1")]
    public void Rewinding_drops_later_groups_and_the_newest_rows(int groups, int rows, string lengths)
    {
        var schema = new Schema([new("y", ColumnRole.Target, ColumnKind.Number)], TimeGrid.RowNumbers);
        var table = new Table(schema, [new("a", 0, [new double[10]]), new("b", 6, [new double[4]]), new("c", 9, [new double[1]])]);

        Assert.Equal(lengths, string.Join(' ', table.Rewound(groups, rows).Groups.Select(group => group.Length)));
    }

    [Fact]
    public async Task A_thinned_history_keeps_its_peak_its_trough_and_its_gap_and_a_range_has_every_row()
    {
        var name = await silos.Upload(
            Csv.Hourly("y", 5000, row => row switch { 1234 => "90", 1235 => "-70", 3333 => "", _ => $"{row % 7}" }));

        var thinned = await Client.GetHistoryAsync(name, new() { Points = 50 }, Wait.Token);
        var range = await Client.GetHistoryAsync(name, new() { From = "2024-01-01T05:00", Until = "8" }, Wait.Token);

        Assert.InRange(thinned.Points.Count, 30, 50);
        Assert.Superset(
            new HashSet<(int, double?)> { (0, 0), (1234, 90), (1235, -70), (3333, null), (4999, 1) },
            thinned.Points.Select(point => (point.Row, point.Value)).ToHashSet());
        Assert.Equal([5, 6, 0], range.Points.Select(point => point.Value.Value));
        await Assert.ThrowsAsync<InputException>(() => Client.GetHistoryAsync(name, new() { From = "soon" }, Wait.Token));

        await Client.AppendAsync(name, DataSource.FromText(Csv.Hourly("y", 1, _ => "42", first: 5000)), null, Wait.Token);
        Assert.Equal(42, (await Client.GetHistoryAsync(name, null, Wait.Token)).Points[^1].Value);
    }

    [Fact]
    public async Task Seasons_show_a_planted_wave_on_a_trend_and_nothing_of_a_straight_line()
    {
        var random = new Random(1);
        var name = await silos.Upload(Csv.Hourly(
            "wave,line", 1200, row => $"{row + 20 * Math.Sin(row * Math.Tau / 24) + random.NextDouble():F3},{2 * row}"));

        var wave = await Client.GetSeasonsAsync(name, null, Wait.Token);

        var top = wave.Spectrum.MaxBy(point => point.Amplitude);
        Assert.Equal([24], wave.Periods);
        Assert.Equal(24, top.Period, tolerance: 0.01);
        Assert.Equal(20, top.Amplitude, tolerance: 0.3);
        Assert.Equal([1, -1, 1], wave.Autocorrelation.Where((_, lag) => lag is 0 or 12 or 24).Select(value => Math.Round(value, 1)));
        Assert.Empty((await Client.GetSeasonsAsync(name, new() { Series = "line" }, Wait.Token)).Spectrum);
    }

    [Fact]
    public async Task A_summary_pairs_scores_with_parameters_and_a_leaderboard_sorts_without_changing_its_winner()
    {
        // On a straight line, the mean of w rows lags by (w - 1) / 2, and the mean step ahead is 2.
        var name = await silos.Upload(Csv.Hourly("y", 200, row => $"{row}"));
        var search = await silos.Search(name, Settings.Grid("average", "window=5,1,3,1000"));

        var summary = await Client.GetTrialSummaryAsync(search.Id, Wait.Token);

        var model = Assert.Single(summary.Models);
        Assert.Equal(
            [("1", 2), ("3", 3), ("5", 4)], model.Parameters["window"].Zip(model.Validation, (w, score) => ($"{w}", Math.Round(score, 6))));
        Assert.Equal(
            (TrialState.Failed, 1, "window=1000"), summary.Reasons.Select(reason => (reason.State, reason.Trials, reason.Label)).Single());
        Assert.Equal([0, 2, 1, 3], await Numbers(new() { Order = LeaderboardOrder.Test, Descending = true }));
        Assert.Equal([2, 1], await Numbers(new() { Order = LeaderboardOrder.Number, Descending = true, Offset = 1, Limit = 2 }));
        var worstFirst = await Client.GetLeaderboardAsync(name, new() { Descending = true, Limit = 1 }, Wait.Token);
        Assert.Equal(("window=5", "window=1", 4), (worstFirst.Rows[0].Label, worstFirst.Best.Label, worstFirst.Total));

        async Task<IEnumerable<int>> Numbers(LeaderboardQuery query) =>
            (await Client.GetLeaderboardAsync(name, query, Wait.Token)).Rows.Select(row => row.Number);
    }
}
