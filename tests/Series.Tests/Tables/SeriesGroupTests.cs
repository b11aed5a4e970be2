using Almanac.Series.Tables;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Tables;

public class SeriesGroupTests
{
    [Fact]
    public void Later_blocks_correct_and_extend_but_never_erase()
    {
        var merged = SeriesGroup.Overlay([new("a", 10, [[1, 2, 3]]), new("a", 11, [[Gap, 30, 40]]), new("a", 7, [[9]])]);
        Assert.Equal(("a", 7), (merged.Id, merged.Start));
        Assert.Equal([9, Gap, Gap, 1, 2, 30, 40], merged.Columns[0]);
    }

    [Fact]
    public void History_ends_at_the_last_value_of_any_target()
    {
        var group = new SeriesGroup(null, 0, [[1, Gap, Gap], [1, 2, Gap], [1, 2, 3]]);
        Assert.Equal((1, 2), (group.HistoryLength([0]), group.HistoryLength([0, 1])));
    }

    [Fact]
    public void The_newest_rows_include_the_future()
    {
        var newest = new SeriesGroup(null, 10, [[1, 2, 3, 4, Gap], [5, 6, 7, 8, 9]]).Newest(2, [0]);
        Assert.Equal(12, newest.Start);
        Assert.Equal([[3, 4, Gap], [7, 8, 9]], newest.Columns);
    }

    [Fact]
    public void The_newest_rows_reach_back_to_the_value_that_fills_a_gap()
    {
        var group = new SeriesGroup(null, 0, [[1, 2, 3, 4, 5], [5, 6, Gap, Gap, 9], [Gap, Gap, Gap, Gap, 1]]);
        Assert.Equal(1, group.Newest(2, [0]).Start);
        Assert.Equal(5, group.Newest(99, [0]).Length);
    }
}
