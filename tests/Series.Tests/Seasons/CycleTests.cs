using Almanac.Series.Seasons;
using Almanac.Series.Time;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Seasons;

public class CycleTests
{
    [Theory]
    [InlineData(47, "")]
    [InlineData(48, "TimeOfDay 24")]
    [InlineData(336, "TimeOfDay 24, Weekday 7")]
    [InlineData(4400, "TimeOfDay 24, Weekday 7, DayOfMonth 31")]
    [InlineData(13_200, "TimeOfDay 24, Weekday 7, DayOfMonth 31, DayOfYear 366")]
    public void A_cycle_needs_enough_rounds(int rows, string expected) => Assert.Equal(expected, Named(Hourly, rows));

    [Fact]
    public void A_cycle_needs_a_step_shorter_than_itself()
    {
        Assert.Equal("Weekday 7, DayOfMonth 31, DayOfYear 366", Named(Daily, 1000));
        Assert.Equal("DayOfYear 366", Named(Daily with { Size = 7 * TimeSpan.TicksPerDay }, 200));
        Assert.Equal("MonthOfYear 12", Named(Monthly, 24));
        Assert.Equal("MonthOfYear 4", Named(Monthly with { Size = 3 }, 8));
        Assert.Equal("", Named(Monthly with { Size = 12 }, 100));
    }

    [Fact]
    public void Only_periods_that_the_calendar_does_not_name_are_added()
    {
        Assert.Equal("TimeOfDay 24, Weekday 7, Rows 17", Named(Hourly, 1000, 17, 24, 168));
        Assert.Equal("Rows 24, Rows 168", Named(TimeGrid.RowNumbers, 1000, 24, 168));
    }

    [Fact]
    public void Places_follow_the_calendar()
    {
        // 59 days and 13 hours after Monday, 1 January 2024 is Thursday, 29 February.
        Assert.Equal([13, 3, 28, 59], Cycle.Of(Hourly, 20_000, []).Select(cycle => cycle.PlaceOf(Hourly, 59 * 24 + 13)));
        Assert.Equal(1, new Cycle(CycleKind.MonthOfYear, 4).PlaceOf(Monthly with { Size = 3 }, 5));
    }

    [Fact]
    public void A_date_has_one_place_in_leap_years_and_others()
    {
        var year = new Cycle(CycleKind.DayOfYear, 366);
        Assert.Equal([60, 60], new[] { 60, 366 + 59 }.Select(firstOfMarch => year.PlaceOf(Daily, firstOfMarch)));
    }

    [Fact]
    public void The_time_of_day_follows_the_zone_through_a_clock_change()
    {
        var (berlin, day) = (Hourly with { Zone = "Europe/Berlin" }, new Cycle(CycleKind.TimeOfDay, 24));
        Assert.Equal([1, 2], new[] { 0, 180 * 24 }.Select(utcMidnight => day.PlaceOf(berlin, utcMidnight)));
    }

    [Fact]
    public void Rows_before_the_anchor_keep_their_places() =>
        Assert.Equal([3, 4, 0, 1], Enumerable.Range(-2, 4).Select(row => new Cycle(CycleKind.Rows, 5).PlaceOf(TimeGrid.RowNumbers, row)));

    [Fact]
    public void Steps_of_seconds_share_a_place_a_minute()
    {
        var seconds = Hourly with { Size = TimeSpan.TicksPerSecond };
        var day = Assert.Single(Cycle.Of(seconds, 200_000, []));
        Assert.Equal((1440, 2), (day.Places, day.PlaceOf(seconds, 179)));
    }

    private static string Named(TimeGrid grid, int rows, params int[] periods) =>
        string.Join(", ", Cycle.Of(grid, rows, periods).Select(cycle => $"{cycle.Kind} {cycle.Places}"));
}
