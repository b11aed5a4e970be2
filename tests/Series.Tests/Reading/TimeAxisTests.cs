using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class TimeAxisTests
{
    [Theory]
    [InlineData("2024-01-31 23:00|2024-02-01T00:00:00", "2024-01-31T23:00:00 PT1H 2024-02-01T00:00:00")]
    [InlineData("2016/7/1 2:00|2016/7/1 2:10", "2016-07-01T02:00:00 PT10M 2016-07-01T02:10:00")]
    [InlineData("2024-01-01 00:00:00.25|2024-01-01 00:00:00.5", "2024-01-01T00:00:00.25 PT0.25S 2024-01-01T00:00:00.5")]
    [InlineData("2024-01-01T00:00Z|2024-01-01T01:00Z", "2024-01-01T00:00:00+00:00 PT1H 2024-01-01T01:00:00+00:00")]
    [InlineData("2024-01-01T00:00+05:30|2024-01-01T01:00+05:30", "2024-01-01T00:00:00+05:30 PT1H 2024-01-01T01:00:00+05:30")]
    [InlineData("2024-03-31T01:00+01:00|2024-03-31T03:00+02:00", "2024-03-31T02:00:00+02:00 PT1H 2024-03-31T03:00:00+02:00")]
    [InlineData("2024-03-31T00:00+01:00|2024-04-01T00:00+02:00", "2024-03-31T00:00:00 P1D 2024-04-01T00:00:00")]
    [InlineData("2023-12|2024-01|2024-02", "2023-12-01T00:00:00 P1M 2024-02-01T00:00:00")]
    [InlineData("2024-02-29|2024-03-31|2024-04-30", "2024-02-29T00:00:00 P1M 2024-04-30T00:00:00")]
    [InlineData("2023-09-30|2023-12-31|2024-03-31", "2023-09-30T00:00:00 P3M 2024-03-31T00:00:00")]
    [InlineData("2023-01-04|2023-02-01|2023-03-01|2023-03-29", "2023-01-04T00:00:00 P28D 2023-03-29T00:00:00")]
    [InlineData("Jan 2024|Feb 2024", "2024-01-01T00:00:00 P1M 2024-02-01T00:00:00")]
    [InlineData("31-Jan-2024|1-Feb-2024", "2024-01-31T00:00:00 P1D 2024-02-01T00:00:00")]
    [InlineData("20240131|20240201", "2024-01-31T00:00:00 P1D 2024-02-01T00:00:00")]
    [InlineData("12.01.2024|13.01.2024", "2024-01-12T00:00:00 P1D 2024-01-13T00:00:00")]
    [InlineData("1/12/2024 11:00 PM|1/13/2024 12:00 AM", "2024-01-12T23:00:00 PT1H 2024-01-13T00:00:00")]
    [InlineData("01/11/2023|01/12/2023|01/01/2024", "2023-11-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("11/01/2023|12/01/2023|01/01/2024", "2023-11-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("2023Q4|2024-Q1", "2023-10-01T00:00:00 P3M 2024-01-01T00:00:00")]
    [InlineData("Q4 2023|Q1 2024", "2023-10-01T00:00:00 P3M 2024-01-01T00:00:00")]
    [InlineData("2023M12|2024M01", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("12/2023|01/2024", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("Dec-99|Jan-00", "1999-12-01T00:00:00 P1M 2000-01-01T00:00:00")]
    [InlineData("2023 DEC|2024 JAN", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("Dezember 2023|Januar 2024", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("2020-W53|2021-W01", "2020-12-28T00:00:00 P7D 2021-01-04T00:00:00")]
    [InlineData("2011/12|2012/13", "2011-01-01T00:00:00 P1Y 2012-01-01T00:00:00")]
    [InlineData("2023|2024", "2023-01-01T00:00:00 P1Y 2024-01-01T00:00:00")]
    [InlineData("202312|202401", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("1949.917|1950", "1949-12-01T00:00:00 P1M 1950-01-01T00:00:00")]
    [InlineData("45292|45293", "2024-01-01T00:00:00 P1D 2024-01-02T00:00:00")]
    [InlineData("1704067200|1704153600", "2024-01-01T00:00:00 P1D 2024-01-02T00:00:00")]
    [InlineData("1704067200000|1704153600000", "2024-01-01T00:00:00 P1D 2024-01-02T00:00:00")]
    [InlineData("31-Jan-24|01-Feb-24", "2024-01-31T00:00:00 P1D 2024-02-01T00:00:00")]
    [InlineData("31.01.24|01.02.24", "2024-01-31T00:00:00 P1D 2024-02-01T00:00:00")]
    [InlineData("31JAN2024|01FEB2024", "2024-01-31T00:00:00 P1D 2024-02-01T00:00:00")]
    [InlineData("01.02.2024|02.02.2024", "2024-02-01T00:00:00 P1D 2024-02-02T00:00:00")]
    [InlineData("31012024|01022024", "2024-01-31T00:00:00 P1D 2024-02-01T00:00:00")]
    [InlineData("2024-01-01/2024-01-07|2024-01-08/2024-01-14", "2024-01-01T00:00:00 P7D 2024-01-08T00:00:00")]
    [InlineData("2024013123|2024020100", "2024-01-31T23:00:00 PT1H 2024-02-01T00:00:00")]
    [InlineData("2024-01-31 23:00|2024-01-31 24:00", "2024-01-31T23:00:00 PT1H 2024-02-01T00:00:00")]
    [InlineData("05/03/2024 23:00|06/03/2024 00:00", "2024-03-05T23:00:00 PT1H 2024-03-06T00:00:00")]
    [InlineData("31.01.2024 23.00|01.02.2024 00.00", "2024-01-31T23:00:00 PT1H 2024-02-01T00:00:00")]
    [InlineData("2024-01-31 23|2024-02-01 00", "2024-01-31T23:00:00 PT1H 2024-02-01T00:00:00")]
    [InlineData("2024-01-01 00:00:00 UTC|2024-01-01 01:00:00+00", "2024-01-01T00:00:00+00:00 PT1H 2024-01-01T01:00:00+00:00")]
    [InlineData("2024-10-27 02:00 CEST|2024-10-27 02:00 CET", "2024-10-27T01:00:00+01:00 PT1H 2024-10-27T02:00:00+01:00")]
    public void One_column_gives_the_time(string times, string axis)
    {
        var reading = Read($"y,date|5,{times.Replace("|", "|5,")}");
        Assert.Equal(axis, reading.Axis());
        Assert.Equal(times.Split('|').Length, reading.Report.Rows);
    }

    [Theory]
    [InlineData("Year,Month,Day,Hour,y|2023,12,31,23,5|2024,1,1,0,3", "", "2023-12-31T23:00:00 PT1H 2024-01-01T00:00:00")]
    [InlineData("a,b,c,d,y|2023,12,31,23,5|2024,1,1,0,3", "a,b,c,d", "2023-12-31T23:00:00 PT1H 2024-01-01T00:00:00")]
    [InlineData("month,year,y|12,2023,5|1,2024,3", "month,year", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("year,y|2023,5|2024,3", "", "2023-01-01T00:00:00 P1Y 2024-01-01T00:00:00")]
    [InlineData("date,hour,y|2003/3/1,24,5|2003/3/2,1,3", "date,hour", "2003-03-01T23:00:00 PT1H 2003-03-02T00:00:00")]
    [InlineData("date,hour,y|2003/3/1,23,5|2003/3/2,0,3", "", "2003-03-01T23:00:00 PT1H 2003-03-02T00:00:00")]
    [InlineData("d,t,y|2024-01-01,23:30,5|2024-01-01,24:00,3", "", "2024-01-01T23:30:00 PT30M 2024-01-02T00:00:00")]
    [InlineData("d,sunrise,y|2024-01-01,8:05,5|2024-01-02,8:04,3", "", "2024-01-01T00:00:00 P1D 2024-01-02T00:00:00")]
    [InlineData("Year,Quarter,y|2023,Q4,5|2024,Q1,3", "", "2023-10-01T00:00:00 P3M 2024-01-01T00:00:00")]
    [InlineData("Year,Period,y|2023,M12,5|2024,M01,3", "", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("Jahr;Monat;y|2023;Dezember;5|2024;Januar;3", "", "2023-12-01T00:00:00 P1M 2024-01-01T00:00:00")]
    [InlineData("YEAR,DOY,y|2023,365,5|2024,1,3", "", "2023-12-31T00:00:00 P1D 2024-01-01T00:00:00")]
    [InlineData("year,week,y|2023,52,5|2024,1,3", "", "2023-12-25T00:00:00 P7D 2024-01-01T00:00:00")]
    [InlineData("date,time,y|20240101,930,5|20240101,1000,3", "", "2024-01-01T09:30:00 PT30M 2024-01-01T10:00:00")]
    [InlineData("date,slot,y|2024-01-01,00:00 - 00:15,5|2024-01-01,00:15 - 00:30,3", "", "2024-01-01T00:00:00 PT15M 2024-01-01T00:15:00")]
    [InlineData("date,period,y|2024-01-01,47,5|2024-01-01,48,3", "", "2024-01-01T23:00:00 PT30M 2024-01-01T23:30:00")]
    public void Several_columns_give_the_time(string text, string time, string axis) =>
        Assert.Equal(axis, Read(text, new() { Time = time.Split(',', StringSplitOptions.RemoveEmptyEntries) }).Axis());

    [Fact]
    public void Month_ends_continue_as_month_ends()
    {
        var table = Read("date,y|2023-11-30,5|2023-12-31,3|2024-01-31,4").Table;
        Assert.Equal("2024-02-29T00:00:00", table.Schema.Grid.TimeAt(table.Groups[0].End).ToString());
        Assert.Equal("2024-03-31T00:00:00", table.Schema.Grid.TimeAt(table.Groups[0].End + 1).ToString());
    }

    [Fact]
    public void Rows_are_sorted_gaps_opened_and_repeats_merged_with_notes()
    {
        var reading = Read("date,y,sky|2024-01-05,9,a|2024-01-02,1,a|2024-01-01,7,b|2024-01-02,,c|2024-01-02,2,b|2024-01-02,6,");
        Assert.Equal([7, 3, Gap, Gap, 9], reading.Column("y"));
        Assert.Equal(["b", "b", null, null, "a"], reading.Labels("sky"));
        Assert.Contains("were sorted", reading.Notes());
        Assert.Contains("merged by their mean: 3 rows, first on line 5", reading.Notes());
        Assert.Contains("no row for 2 times", reading.Notes());
    }

    [Fact]
    public void Sparse_days_lie_on_a_daily_grid_though_two_days_is_the_usual_step() => Assert.Equal(
        [5, Gap, 3, Gap, 4, Gap, Gap, 8], Read("date,y|2024-01-01,5|2024-01-03,3|2024-01-05,4|2024-01-08,8").Column("y"));

    [Theory]
    [InlineData("2124-01-01 00:00", "2124-01-01T00:00:00", "--until")]
    [InlineData("1970-01-01 00:00", "1970-01-01T00:00:00", "--from")]
    [InlineData("2025-01-01 00:00", "2025-01-01T00:00:00", "--until")]
    [InlineData("2024-01-02 03:30", "2024-01-02T03:30:00", "off the time grid")]
    public void A_stray_time_is_named(string stray, string shown, string advice)
    {
        var message = Refusal($"time,y|{stray},1|{Hours(100)}");
        Assert.StartsWith($"Line 2 of 'data.csv': {shown}", message);
        Assert.Contains(advice, message);
    }

    [Fact]
    public void The_advice_settles_a_stray_time() =>
        Assert.Equal(100, Read($"time,y|2124-01-01 00:00,1|{Hours(100)}", new() { Until = "2100-01-01" }).Report.Rows);

    [Fact]
    public void A_long_outage_is_a_gap_but_a_century_is_refused()
    {
        Assert.Equal(31 * 24 + 100, Read($"time,y|{Hours(100)}|{Hours(100).Replace("2024-01", "2024-02")}").Report.Rows);
        Assert.Contains("2124-01-01", Refusal($"time,y|{Hours(100)}|{Hours(100).Replace("2024", "2124")}"));
    }

    [Theory]
    [InlineData("2024-01-01T12:00", "2024-01-06", "2024-01-02T00:00:00 P1D 2024-01-05T00:00:00")]
    [InlineData("1", "4", "2024-01-02T00:00:00 P1D 2024-01-04T00:00:00")]
    [InlineData("2024-01-02", "2", "2024-01-02T00:00:00 P1D 2024-01-02T00:00:00")]
    [InlineData("2", "99", "2024-01-03T00:00:00 P1D 2024-01-06T00:00:00")]
    public void From_and_until_take_times_or_row_numbers(string from, string until, string axis) => Assert.Equal(
        axis,
        Read(
            "date,y|2024-01-01,5|2024-01-02,3|2024-01-04,4|2024-01-05,8|2024-01-06,1",
            new() { From = from, Until = until }).Axis());

    [Fact]
    public void Row_numbers_apply_to_each_group()
    {
        var reading = Read("id,y|a,5|b,9|a,3|b,7|a,4|b,6|c,1", new() { Group = "id", From = "1", Until = "2" });
        Assert.Equal(
            [("a", 0, 3), ("b", 0, 7)], reading.Table.Groups.Select(group => (group.Id, group.Start, group.Columns[0].Single())));
    }

    [Fact]
    public void An_ignored_time_column_leaves_the_rows_in_order()
    {
        var reading = Read("date,y|2024-01-09,5|2024-01-01,3", new() { Ignore = ["date"] });
        Assert.Equal([5, 3], reading.Column("y"));
        Assert.Null(reading.Report.Step);
    }

    private static string Hours(int count) => Lines(count, hour => $"{Hourly.Anchor.AddHours(hour):yyyy-MM-dd HH:mm},{hour % 5}");
}
