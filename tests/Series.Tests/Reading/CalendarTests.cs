using Almanac.Series.Reading;
using Almanac.Series.Tables;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class CalendarTests
{
    private const string Autumn = "2024-10-27 01:00,1|2024-10-27 02:00,7|2024-10-27 02:00,3|2024-10-27 03:00,4";

    private static readonly ReadOptions Berlin = new() { TimeZone = "Europe/Berlin" };

    private static readonly string TradingDays = "date,y|" + string.Join('|', Enumerable.Range(1, 19)
        .Where(day => day % 7 is not (6 or 0) && day != 15).Select(day => $"2024-01-{day:00},{day % 4}"));

    [Fact]
    public void Trading_days_have_no_weekend_rows_and_a_holiday_is_a_gap()
    {
        var reading = Read(TradingDays);
        Assert.Equal((15, 1), (reading.Report.Rows, reading.Column("y").Count(double.IsNaN)));
        Assert.Equal("2024-01-22T00:00:00", Next(reading));
        Assert.Contains("Monday to Friday", Assert.Throws<InputException>(() => More(reading, "date,y|2024-01-20,1")).Message);
        Assert.Equal(-1, More(reading, "date,y|2023-12-29,1").Groups[0].Start);
    }

    [Fact]
    public void Trading_hours_continue_on_the_next_morning()
    {
        var reading = Read("time,y|" + Lines(21, row => $"2024-01-0{row / 7 + 2} {row % 7 + 9}:30,{row % 5}"));
        Assert.Equal((21, "2024-01-05T09:30:00"), (reading.Report.Rows, Next(reading)));
    }

    [Fact]
    public void Last_working_days_continue_as_such() => Assert.Equal(
        "2024-08-30T00:00:00", Next(Read("date,y|2024-02-29,1|2024-03-28,5|2024-04-30,2|2024-05-31,4|2024-06-28,3|2024-07-31,8")));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void In_a_known_zone_the_repeated_hour_is_two_rows(bool newestFirst)
    {
        var reading = Read("time,y|" + string.Join('|', newestFirst ? Autumn.Split('|').Reverse() : Autumn.Split('|')), Berlin);
        Assert.Equal([1, 7, 3, 4], reading.Column("y"));
        Assert.Equal("2024-10-27T01:00:00+02:00 PT1H 2024-10-27T03:00:00+01:00", reading.Axis());
    }

    [Fact]
    public void In_a_known_zone_the_skipped_hour_is_no_gap()
    {
        var reading = Read(
            "time,y|2024-03-31 00:00,1|2024-03-31 01:00,7|2024-03-31 02:00,|2024-03-31 03:00,4", Berlin with { From = "2024-03-31T01:00" });
        Assert.Equal([7, 4], reading.Column("y"));
        Assert.Equal("2024-03-31T04:00:00+02:00", Next(reading));
    }

    [Fact]
    public void A_day_of_25_hours_keeps_them_all_in_its_zone() => Assert.Equal(
        Values(26, row => row % 4),
        Read("date,hour,y|" + Lines(26, row => $"2024-10-{27 + row / 25},{row % 25 + 1},{row % 4}"), Berlin).Column("y"));

    [Fact]
    public void Without_a_zone_a_clock_change_is_reported()
    {
        Assert.Contains("--time-zone", Read("time,y|" + Autumn).Notes());
        Assert.DoesNotContain("--time-zone", Read("time,y|" + Autumn.Replace("-10-", "-07-")).Notes());
        Assert.Contains("'Europe/Berlin'", Refusal("time,y|" + Autumn, new() { TimeZone = "Berlin" }));
    }

    [Theory]
    [InlineData(Merge.Mean, 4)]
    [InlineData(Merge.Sum, 12)]
    [InlineData(Merge.Last, 2)]
    [InlineData(Merge.First, 3)]
    [InlineData(Merge.Min, 2)]
    [InlineData(Merge.Max, 7)]
    public void Irregular_stamps_are_refused_until_resampled(Merge merge, double first)
    {
        const string Text = "time,y|2024-01-01 00:58:41,2|2024-01-01 00:03:10,3|2024-01-01 00:20:05,7|2024-01-01 02:11:59,9";
        Assert.Contains("--resample 1h", Refusal(Text));
        var reading = Read(Text, new() { Resample = "1h", Merge = merge });
        Assert.Equal([first, Gap, 9], reading.Column("y"));
        Assert.Equal("2024-01-01T03:00:00", Next(reading));
    }

    [Theory]
    [InlineData("dmy", "P1M")]
    [InlineData("mdy", "P1D")]
    [InlineData("%d/%m/%Y", "P1M")]
    [InlineData("MM/DD/YYYY", "P1D")]
    [InlineData("dd/mm/yyyy", "P1M")]
    public void A_time_format_settles_ambiguous_dates(string format, string step) =>
        Assert.Equal(step, Read("date,y|01/01/2024,5|01/02/2024,3|1/3/2024,4", new() { TimeFormat = format }).Report.Step);

    [Fact]
    public void New_rows_at_a_longer_step_are_refused()
    {
        var first = Read("time,y|2024-01-01 22:00,5|2024-01-01 23:00,3");
        var daily = More(first, "time,y|2024-01-02,1|2024-01-03,7|2024-01-04,2");
        Assert.Contains(
            "24 steps apart", Assert.Throws<InputException>(() => Appending.Fit(first.Table.Schema, [new(0, null, 0, 2, 2)], daily))
                .Message);
    }

    [Fact]
    public void A_future_that_leaves_a_hole_lists_the_times_expected()
    {
        var first = Read("date,y,x|2024-01-01,5,1|2024-01-02,3,7", new() { Known = ["x"] });
        var late = TableReader.ReadMore(Text("date,x|2024-01-09,1"), first.Table.Schema, first.Layout, futureOnly: true).Table;
        Assert.Contains("expected are 2024-01-03", Assert.Throws<InputException>(() => Appending.Overlay(first.Table, late)).Message);
    }

    private static string Next(Series.Reading.Reading reading) =>
        TableFormat.ReadTable(TableFormat.Pack(reading.Table)).Schema.Grid.TimeAt(reading.Table.Groups[0].End).ToString();

    private static Table More(Series.Reading.Reading first, string text) =>
        TableReader.ReadMore(Text(text), first.Table.Schema, first.Layout, futureOnly: false).Table;
}
