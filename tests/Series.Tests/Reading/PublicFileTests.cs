using Almanac.Series.Evaluation;
using Almanac.Series.Reading;
using Almanac.Series.Tables;

namespace Almanac.Series.Tests.Reading;

/// <summary>The expected scores were computed with NumPy, so they check reading, split and metrics together.</summary>
public class PublicFileTests
{
    [Theory]
    [InlineData(3, 0.017122, 0.012719, 0.976078)]
    [InlineData(24, 0.043360, 0.036443, 0.933134)]
    public void Exchange_rates_give_the_known_naive_scores(int horizon, double rse, double rae, double corr)
    {
        var table = Read("exchange-rate.txt.gz", new()).Table;
        var scores = NaiveScores(table, new Protocol(new Horizon(horizon, LastStepOnly: true)) { Split = "0.6,0.8", Stride = 1 });
        Assert.Equal([rse, rae, corr], new[] { "rse", "rae", "corr" }.Select(metric => Math.Round(scores[metric].Value, 6)));
    }

    [Fact]
    public void Beijing_air_gives_the_published_naive_score()
    {
        var options = new ReadOptions
        {
            Time = ["year", "month", "day", "hour"],
            Ignore = ["No"],
            Targets = ["pm2.5"],
            From = "2010-01-02",
        };
        var scores = NaiveScores(Read("beijing-pm25.csv", options).Table, DayAhead with { Fill = Fill.Zero });
        Assert.Equal(80.5477, scores["rmse"].Value, 4);
    }

    [Fact]
    public void New_England_load_gives_the_published_naive_score()
    {
        var options =
            new ReadOptions { Time = ["date", "hour"], Ignore = ["year", "month", "day", "weekday"], Targets = ["demand"] };
        Assert.Equal(2823.351, NaiveScores(Read("iso-ne.csv", options).Table, DayAhead)["rmse"].Value, 3);
    }

    [Theory]
    [InlineData("beijing-pm25.csv", 43824, 7, "2010-01-01T00:00:00 PT1H 2014-12-31T23:00:00", new[] { 24 })]
    [InlineData("iso-ne.csv", 103776, 2, "2003-03-01T00:00:00 PT1H 2014-12-31T23:00:00", new[] { 24, 168 })]
    [InlineData("etth1.csv", 17420, 7, "2016-07-01T00:00:00 PT1H 2018-06-26T19:00:00", new[] { 24 })]
    [InlineData("electricity-6-of-321.csv", 26304, 6, "2016-07-01T02:00:00 PT1H 2019-07-02T01:00:00", new[] { 24, 168 })]
    [InlineData("ili.csv", 966, 7, "2002-01-01T00:00:00 P7D 2020-06-30T00:00:00", new[] { 52 })]
    [InlineData("solar-12-of-137.csv", 52560, 12, "", new[] { 144 })]
    [InlineData("traffic-20-of-862.txt", 17544, 20, "", new[] { 24, 168 })]
    [InlineData("exchange-rate.txt.gz", 7588, 8, "", new int[0])]
    public void Files_are_read_without_options(string file, int rows, int targets, string axis, int[] periods)
    {
        var reading = Read(file, new());
        Assert.Equal((rows, targets, axis), (reading.Report.Rows, reading.Table.Schema.Targets.Length, reading.Axis().Trim()));
        Assert.Equal(periods, reading.Report.Periods);
    }

    [Fact]
    public void Prices_in_long_form_take_their_future()
    {
        var future = DataSource.FromFile(PublicData.File("prices-long-future.csv"));
        var table = TableReader.Read(DataSource.FromFile(PublicData.File("prices-long.csv")), new(), future).Table;
        Assert.Equal(["BE", "DE", "FR", "NP"], table.Groups.Select(group => group.Id));
        Assert.Equal([0], table.Schema.Targets);
        Assert.All(table.Groups, group => Assert.Equal((1680, 1704), (group.HistoryLength([0]), group.Length)));
        Assert.Equal(70318, table.Groups[0].Columns[1][1680]);
    }

    [Fact]
    public void An_unsorted_export_with_repeats_keeps_its_figures()
    {
        var load = Read("exports/pjm-load.csv", new()).Report.Columns[1];
        Assert.Equal((45334, 514, 3490, 1464.2184), (load.Count, load.Min.Value, load.Max.Value, Math.Round(load.Mean.Value, 4)));
    }

    private static Protocol DayAhead =>
        new(new Horizon(24, LastStepOnly: false)) { Split = "2013-01-01,2014-01-01", Stride = 24 };

    private static Series.Reading.Reading Read(string file, ReadOptions options) =>
        TableReader.Read(DataSource.FromFile(PublicData.File(file)), options);

    private static Dictionary<string, double?> NaiveScores(Table table, Protocol protocol)
    {
        var problem = new Problem(table, protocol);
        return Forecasts.Score(problem, (origin, _, target) => problem.Truth(origin.Group, target, origin.Row));
    }
}
