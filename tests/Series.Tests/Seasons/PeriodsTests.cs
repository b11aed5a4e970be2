using System.Globalization;
using Almanac.Series.Seasons;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using MathNet.Numerics.Distributions;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Seasons;

public class PeriodsTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_day_and_a_week_are_found_with_or_without_times(bool hasTimes)
    {
        var load = Values(3000, t => 3 * Wave(t, 24) + Wave(t, 12) + (t / 24 % 7 > 4 ? -3 : 0) + Noise());
        Assert.Equal([24, 168], Find(Wide(hasTimes ? Hourly : TimeGrid.RowNumbers, load)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_week_is_found_where_the_weekend_only_lacks_a_morning_peak(bool hasTimes)
    {
        var load = Values(700, t => 3 * Wave(t, 24) + (t % 24 == 8 && t / 24 % 7 < 5 ? 3 : 0) + 0.15 * Noise());
        Assert.Equal([24, 168], Find(Wide(hasTimes ? Hourly : TimeGrid.RowNumbers, load)));
    }

    [Fact]
    public void A_day_over_noise_or_a_walk_hardly_ever_has_a_week()
    {
        var alarms = Enumerable.Range(0, 100).Count(round =>
        {
            var (level, memory, size) = (0.0, round % 2, 1 + round % 7 * 5);
            var values = Values(random.Next(420, 2000), t => size * Wave(t, 24) + (level = memory * level + Noise()));
            return Find(Wide(round % 4 < 2 ? Hourly : TimeGrid.RowNumbers, values)).Contains(168);
        });
        Assert.InRange(alarms, 0, 2);
    }

    [Fact]
    public void A_mere_multiple_is_no_period() =>
        Assert.Equal([24], Find(Wide(Hourly, Values(3000, t => 3 * Wave(t, 24) + Noise()))));

    [Fact]
    public void Harmonics_are_no_periods()
    {
        Assert.Equal([24], Find(Values(2000, t => Wave(t, 24) + 2 * Wave(t, 12) + Wave(t, 8) + 0.3 * Noise())));
        Assert.Equal([24], Find(Values(96, t => (t % 24 == 5 ? 10 : 0) + 0.3 * Noise())));
        Assert.Equal([100], Find(Values(1000, t => t % 100)));
    }

    [Fact]
    public void Periods_need_not_divide_each_other() =>
        Assert.Equal([7, 30], Find(Values(400, t => Wave(t, 7) + Wave(t, 30) + 0.3 * Noise())));

    [Fact]
    public void The_data_overrules_the_calendar() =>
        Assert.Equal([17], Find(Wide(Hourly, Values(600, t => Wave(t, 17) + Noise()))));

    [Fact]
    public void Trends_gaps_and_a_wild_value_do_not_hide_a_season() => Assert.Equal(
        [12],
        Find(Values(600, t => t == 301 ? 1e6
            : t is > 100 and < 150 || random.Next(10) == 0 ? Gap
            : t * t / 500.0 + 5 * Wave(t, 12) + Noise())));

    [Fact]
    public void A_few_cycles_are_enough_on_the_calendar()
    {
        Assert.Equal([12], Find(Wide(Monthly, Values(36, t => t + 5 * Wave(t, 12) + Noise()))));
        Assert.Equal([7], Find(Wide(Daily, Values(21, t => t % 7))));
    }

    [Fact]
    public void Noise_and_random_walks_hardly_ever_have_a_period()
    {
        var alarms = Enumerable.Range(0, 200).Count(round =>
        {
            var (level, memory) = (0.0, round % 2);
            return Find(Wide(Hourly, Values(random.Next(50, 2000), _ => level = memory * level + Noise()))).Length > 0;
        });
        Assert.InRange(alarms, 0, 3);
    }

    [Fact]
    public void Constants_lines_and_scraps_have_none()
    {
        Assert.Empty(Find(Values(500, _ => 7)));
        Assert.Empty(Find(Values(500, t => 0.1 * t)));
        Assert.Empty(Find(Values(500, t => t > 200 ? 1 : 0)));
        Assert.Empty(Find(Values(500, _ => Gap)));
        Assert.All(Enumerable.Range(0, 14), rows => Assert.Empty(Find(Values(rows, t => Wave(t, 24)))));
    }

    [Fact]
    public void Only_the_given_rows_are_seen()
    {
        var table = Wide(TimeGrid.RowNumbers, Values(2000, t => t < 500 ? Wave(t, 10) : 50 * Wave(t, 37)));
        Assert.Equal([10], Periods.Find(table, [500]));
        Assert.Contains(37, Periods.Find(table, [2000]));
    }

    [Fact]
    public void Many_groups_are_sampled_past_those_that_say_nothing()
    {
        var groups = Enumerable.Range(0, 10_000)
            .Select(group => Values(60 + group % 30, t => group < 5000 ? 0 : group * (2 * Wave(t + group, 7) + Noise())));
        Assert.Equal([7], Find(Grouped(TimeGrid.RowNumbers, [.. groups])));
    }

    [Fact]
    public void Carbon_dioxide_has_a_year_despite_its_trend()
    {
        var months = File.ReadLines(PublicData.File("exports/noaa-co2.csv")).Where(line => char.IsDigit(line[0]));
        Assert.Equal([12], Find(Wide(Monthly, [.. months.Select(line => Number(line.Split(',')[3]))])));
    }

    [Fact]
    public void The_hourly_series_of_M4_have_a_day_and_a_week()
    {
        var series = File.ReadLines(PublicData.File("m4-hourly-train.csv")).Skip(1)
            .Select(line => line.Split([',', '"'], StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(Number).ToArray());
        Assert.Equal([24, 168], Find(Grouped(TimeGrid.RowNumbers, [.. series])));
    }

    private static int[] Find(double[] values) => Find(Wide(TimeGrid.RowNumbers, values));

    private static int[] Find(Table table) => Periods.Find(table, [.. table.Groups.Select(group => group.Length)]);

    private static double Wave(int t, double period) => Math.Sin(Math.Tau * t / period + 1);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private double Noise() => Normal.Sample(random, 0, 1);
}
