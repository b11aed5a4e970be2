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
    [InlineData("air-quality.csv", 9357, 13, "2004-03-10T18:00:00 PT1H 2005-04-04T14:00:00", new[] { 24, 168 })]
    [InlineData("air-quality.xlsx", 9357, 13, "2004-03-10T18:00:00 PT1H 2005-04-04T14:00:00", new[] { 24, 168 })]
    [InlineData("appliances.zip", 19735, 28, "2016-01-11T17:00:00 PT10M 2016-05-27T18:00:00", new[] { 144 })]
    [InlineData("europe-load.csv.gz", 26304, 35, "2016-01-01T00:00:00 PT1H 2018-12-31T23:00:00", new[] { 24, 168 })]
    [InlineData("gefcom2014-price.csv", 25944, 1, "2011-01-01T00:00:00 PT1H 2013-12-16T23:00:00", new[] { 24, 168 })]
    [InlineData("nab-cpu.csv", 18050, 1, "2014-05-14T01:14:00 PT5M 2014-07-15T17:19:00", new[] { 12 })]
    [InlineData("ozone.data", 2557, 73, "1998-01-01T00:00:00 P1D 2004-12-31T00:00:00", new[] { 365 })]
    [InlineData("poland-load.xlsx", 87648, 1, "2009-01-01T00:00:00 PT1H 2018-12-31T23:00:00", new[] { 24, 168 })]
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

    [Theory]
    [InlineData("m4-hourly-train.csv", 414, 353_500, 1)]
    [InlineData("m4-hourly.parquet", 414, 373_372, 1)]
    [InlineData("musedata.csv.gz", 783, 392_296, 88)]
    public void Groups_are_found_without_options(string file, int groups, int rows, int targets)
    {
        var reading = Read(file, new());
        Assert.Equal((groups, rows, targets), (reading.Report.Groups, reading.Report.Rows, reading.Table.Schema.Targets.Length));
    }

    [Theory]
    [InlineData("exports/entsoe-load.csv", "Actual Total Load", 8760, 1803, 7111, 4280.5744)]
    [InlineData("exports/fred-oil.csv", "DCOILWTICO", 9222, -36.98, 145.31, 45.6096)]
    [InlineData("exports/yfinance-gold.csv", "Close", 6402, 255.1, 5318.4, 1276.7182)]
    [InlineData("exports/google-trends.csv", "ozempic", 262, 2, 100, 41.2252)]
    [InlineData("exports/noaa-co2.csv", "average", 768, 312.43, 419.28, 356.9511)]
    [InlineData("exports/pjm-load.csv", "EKPC_MW", 45334, 514, 3490, 1464.2184)]
    [InlineData("exports/smard-prices.csv", "Deutschland/Luxemburg", 2192, -53.87, 699.44, 95.6503)]
    [InlineData("air-quality.csv", "C6H6(GT)", 8991, 0.1, 63.7, 10.0831, "-200")]
    public void Exports_give_their_known_figures(
        string file, string name, int count, double min, double max, double mean, string missing = "")
    {
        var column = Read(file, new() { Missing = [missing] })
            .Report.Columns.First(column => column.Name.StartsWith(name, StringComparison.Ordinal));
        Assert.Equal(
            (ColumnRole.Target, count, min, max, mean),
            (column.Role, column.Count, Math.Round(column.Min.Value, 2), Math.Round(column.Max.Value, 2),
                Math.Round(column.Mean.Value, 4)));
    }

    [Theory]
    [InlineData("exports/entsoe-load.csv", "Europe/Berlin", 8760)]
    [InlineData("exports/pjm-load.csv", "America/New_York", 45336)]
    public void In_their_zone_exports_double_no_hour(string file, string zone, int rows)
    {
        var reading = Read(file, new() { TimeZone = zone });
        Assert.Equal(rows, reading.Report.Rows);
        Assert.DoesNotContain("Repeated", reading.Notes());
    }

    [Fact]
    public void The_hourly_series_of_M4_give_the_published_seasonal_naive_scores()
    {
        var truths = Read("m4-hourly-test.csv", new()).Table.Groups.ToDictionary(group => group.Id, group => group.Columns[0]);
        var scores = Read("m4-hourly-train.csv", new()).Table.Groups.Select(group =>
        {
            var history = group.Columns[0];
            var pairs = truths[group.Id].Select((truth, step) => (Truth: truth, Forecast: history[^(24 - step % 24)])).ToList();
            var scale = history.Zip(history.Skip(24), (earlier, later) => Math.Abs(later - earlier)).Average();
            return (Smape: pairs.Average(pair => 200 * Math.Abs(pair.Truth - pair.Forecast) / (pair.Truth + pair.Forecast)),
                Mase: pairs.Average(pair => Math.Abs(pair.Truth - pair.Forecast)) / scale);
        }).ToList();
        Assert.Equal(13.9123, scores.Average(score => score.Smape), 4);
        Assert.Equal(1.19321, scores.Average(score => score.Mase), 5);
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
