using System.Text.Json;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Time;

public class TimestampTests
{
    [Theory]
    [InlineData("2015-01", "2015-01-01T00:00:00")]
    [InlineData("2015-01-02 03:04", "2015-01-02T03:04:00")]
    [InlineData("2015-01-02T03:04:05.250", "2015-01-02T03:04:05.25")]
    [InlineData("2015-01-02T03:04Z", "2015-01-02T03:04:00+00:00")]
    [InlineData("2015-01-02T03:04:05-05:30", "2015-01-02T03:04:05-05:30")]
    public void Typed_times_print_and_travel_as_iso(string typed, string iso)
    {
        Assert.True(Timestamp.TryParse(typed, out var time));
        Assert.Equal($"\"{iso}\"", AlmanacJson.Write(time));
        Assert.Equal(time, AlmanacJson.Read<Timestamp>($"\"{iso}\""));
    }

    [Theory]
    [InlineData("")]
    [InlineData("2015")]
    [InlineData("01/02/2015")]
    [InlineData("2015-02-30")]
    public void Other_text_is_no_time(string text)
    {
        Assert.False(Timestamp.TryParse(text, out _));
        Assert.Throws<JsonException>(() => AlmanacJson.Read<Timestamp>($"\"{text}\""));
    }

    [Theory]
    [InlineData("2024-01-01T00:00", 0, 0)]
    [InlineData("2024-01-01T00:01", 1, 1)]
    [InlineData("2024-03-01T00:00", 60, 2)]
    [InlineData("2023-11-29T12:00", -32, -1)]
    public void A_grid_finds_the_first_index_not_before_a_time(string text, long day, long month)
    {
        Assert.True(Timestamp.TryParse(text, out var time));
        Assert.Equal((day, month), (Daily.IndexAtOrAfter(time), Monthly.IndexAtOrAfter(time)));
    }

    [Fact]
    public void A_grid_with_an_offset_converts_times_that_have_one()
    {
        var grid = Hourly with { Offset = TimeSpan.FromHours(2) };
        Assert.Equal(2, grid.IndexAtOrAfter(new Timestamp(grid.Anchor, TimeSpan.Zero)));
        Assert.Equal(0, grid.IndexAtOrAfter(new Timestamp(grid.Anchor)));
    }
}
