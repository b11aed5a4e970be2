using Almanac.Series.Reading;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class LaterFileTests
{
    private const string First = "date,hour,shop,y,price,sky,note|13/01/2024,23,a,5,2,sun,x|13/01/2024,24,a,3,4,rain,y";

    private static readonly ReadOptions Options =
        new() { Group = "shop", Known = ["price"], Ignore = ["note"], Missing = ["-1"] };

    [Fact]
    public void One_row_is_read_by_what_the_first_file_settled()
    {
        var more = More("SKY,price,y,shop,hour,date|fog,-1,8,b,1,01/02/2024");
        Assert.Equal(["y", "price", "sky"], more.Table.Schema.Columns.Select(column => column.Name));
        Assert.Equal([[8], [Gap], [0]], more.Table.Groups.Single().Columns);
        Assert.Equal(["fog"], more.Labels("sky"));
        Assert.Equal("b", more.Table.Groups[0].Id);
        Assert.Equal("2024-02-01T00:00:00", Read(First, Options).Table.Schema.Grid.TimeAt(more.Table.Groups[0].Start).ToString());
    }

    [Fact]
    public void The_future_needs_only_the_known_columns()
    {
        var more = More("date,hour,shop,price|2024-01-14,1,a,6|2024-01-14,3,a,7", futureOnly: true);
        Assert.Equal([[Gap, Gap, Gap], [6, Gap, 7], [Gap, Gap, Gap]], more.Table.Groups.Single().Columns);
        Assert.Equal(Read(First, Options).Table.Groups[0].End, more.Table.Groups[0].Start);
    }

    [Fact]
    public void Without_a_header_columns_go_by_position()
    {
        Assert.Equal([8], More("14/01/2024,1,a,8,2,sun,z").Column("y"));

        var first = Read("5,7|3,6");
        var group = TableReader.ReadMore(Text("4,9"), first.Table.Schema, first.Layout, futureOnly: false).Table.Groups.Single();
        Assert.Equal([[4], [9]], group.Columns);
        Assert.Equal(0, group.Start);
    }

    [Fact]
    public void Times_at_another_offset_land_on_the_same_instants()
    {
        var first = Read("time,y|2024-01-01T00:00+01:00,5|2024-01-01T01:00+01:00,3");
        var more = TableReader.ReadMore(Text("time,y|2024-01-01T01:00Z,4"), first.Table.Schema, first.Layout, futureOnly: false);
        Assert.Equal(first.Table.Groups[0].End, more.Table.Groups[0].Start);
    }

    [Theory]
    [InlineData("date,hour,shop,y,price,sky,wind|14/01/2024,1,a,8,2,sun,3", "There is no column 'wind'")]
    [InlineData("date,hour,shop,y,sky|14/01/2024,1,a,8,sun", "lacks 'price'")]
    [InlineData("date,hour,shop,y,Y,price,sky|14/01/2024,1,a,8,8,2,sun", "'y' twice")]
    [InlineData("date,hour,shop,y,price,sky|14/01/2024 00:20,1,a,8,2,sun", "off the time grid")]
    [InlineData("date,hour,shop,y,price,sky|01/14/2024,1,a,8,2,sun", "not written like the dates before it")]
    [InlineData("date,hour,shop,y,price,sky|14/01/2024,1,a,many,2,sun", "'many' in column 'y' is not a number")]
    [InlineData("date,hour,shop,y,price,sky", "no rows")]
    [InlineData("14/01/2024,1,a", "no header and 3 columns")]
    public void A_file_that_does_not_fit_the_dataset_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => More(text)).Message);

    private static Series.Reading.Reading More(string text, bool futureOnly = false)
    {
        var first = Read(First, Options);
        var stored = AlmanacJson.Read<Layout>(AlmanacJson.Write(first.Layout));
        return TableReader.ReadMore(Text(text), first.Table.Schema, stored, futureOnly);
    }
}
