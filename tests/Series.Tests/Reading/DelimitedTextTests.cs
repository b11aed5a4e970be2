using Almanac.Series.Reading;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class DelimitedTextTests
{
    [Theory]
    [InlineData("a,b|5,-2.5|3,4e2")]
    [InlineData("a;b|5;-2.5|3;4e2|")]
    [InlineData("a\tb\r|5\t-2.5\r|3\t4e2\r|")]
    [InlineData("a,b\r5,-2.5\r3,4e2")]
    [InlineData("  a    b|  5 -2.5 |  3  4e2")]
    [InlineData("\uFEFFa,b|+5,-2.5|3.,400")]
    [InlineData("\"a\", \"b\"|\" 5\", \"-2.5\"|3 ,4e2")]
    [InlineData("||a,b||5,-2.5,,|3,4e2|||")]
    public void Every_dialect_gives_the_same_table(string text)
    {
        var reading = Read(text);
        Assert.Equal("a:Target b:Target", reading.Roles());
        Assert.Equal([5, 3], reading.Column("a"));
        Assert.Equal([-2.5, 400], reading.Column("b"));
    }

    [Fact]
    public void Gzip_is_known_by_its_content_and_may_have_several_members()
    {
        var source = DataSource.FromBytes([.. Gzip("y|5|3|"), .. Gzip("8|")], "plain.csv");
        Assert.Equal([5, 3, 8], TableReader.Read(source, new()).Column("y"));
    }

    [Fact]
    public void Inspect_describes_a_file_on_disk_before_merging()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("load.csv", "date,y\n2024-01-01,1\n2024-01-01,3\n2024-01-02,NA\n2024-01-03,8\n");
        var report = DataSource.FromFile(path).Inspect();
        Assert.Equal((3, 1, "P1D"), (report.Rows, report.Groups, report.Step));
        Assert.Equal(new ColumnReport("y", ColumnRole.Target, ColumnKind.Number, 3, 4, 1, 8), report.Columns[1]);
        Assert.Contains("1 missing value in y.", report.Notes);
    }

    [Fact]
    public void Columns_without_a_header_get_names_that_can_be_typed()
    {
        var reading = Read("2024-01-01,5,7|2024-01-02,3,6", new() { Targets = ["COLUMN3"] });
        Assert.Equal("column1:Time column2:Past column3:Target", reading.Roles());
        Assert.Equal([7, 6], reading.Column("column3"));
        Assert.Contains("no header", reading.Notes());
    }

    [Theory]
    [InlineData("date,0,1|2024-01-01,5,7|2024-01-02,3,6", "date:Time 0:Target 1:Target")]
    [InlineData(",0,1|0,5,7|1,3,6|2,4,4", "column1:Ignored 0:Target 1:Target")]
    [InlineData(",y|2024-01-01,5|2024-01-02,3", "column1:Time y:Target")]
    [InlineData("y,y|5,7|3,6", "y:Target y_2:Target")]
    [InlineData("Total load|5|3", "Total load:Target")]
    [InlineData("load, MW;b|5;7|3;6", "load, MW:Target b:Target")]
    [InlineData("sun,5|rain,3|sun,4", "column1:Past column2:Target")]
    [InlineData("NA,5|2,3|7,4", "column1:Target column2:Target")]
    public void The_header_is_told_from_the_data(string text, string roles) => Assert.Equal(roles, Read(text).Roles());

    [Fact]
    public void Missing_markers_match_in_any_case_and_as_numbers()
    {
        var reading = Read("y,x|5,1|,1|NA,1|null,1|nan,1|?,1|-200.0,1|Broken,1|-2,1", new() { Missing = ["-200", "broken"] });
        Assert.Equal([5, Gap, Gap, Gap, Gap, Gap, Gap, Gap, -2], reading.Column("y"));
    }

    [Theory]
    [InlineData("y|5||3|")]
    [InlineData("y,x|5,1|,|3,1")]
    public void A_blank_row_keeps_its_place_when_there_are_no_times(string text) =>
        Assert.Equal([5, Gap, 3], Read(text).Column("y"));

    [Fact]
    public void Text_becomes_categories()
    {
        var reading = Read("sky,y|7,1|\"sun, \"\"hot\"\"\",5|,3|\"light|rain\",4|fog,1");
        Assert.Equal(["7", "sun, \"hot\"", null, "light\nrain", "fog"], reading.Labels("sky"));
    }

    [Fact]
    public void The_whole_column_decides_its_kind()
    {
        var reading = Read("y,late|" + Lines(3000, row => $"{row % 7},{(row < 2500 ? "" : "on")}"));
        Assert.Equal(
            new ColumnReport("late", ColumnRole.Past, ColumnKind.Category, 500, null, null, null), reading.Report.Columns[1]);
        Assert.Equal([null, "on"], reading.Labels("late")[2499..2501]);
    }

    [Fact]
    public void Random_tables_are_read_back_exactly()
    {
        var random = new Random(1);
        for (var round = 0; round < 200; round++)
        {
            var (mark, rows) = (",;\t "[random.Next(4)], random.Next(2, 40));
            var start = new DateTime(2000, 1, 1).AddMinutes(random.Next(10_000_000));
            var step = TimeSpan.FromMinutes(random.GetItems([1, 15, 60, 1440, 10080], 1)[0]);
            var values = Values(rows, row => row < rows - 1 && random.Next(5) == 0 ? Gap : Math.Tan(random.NextDouble() * 3));
            var lines = Lines(rows, row => $"{start + row * step:s}{mark}{values[row]}").Split('|');
            random.Shuffle(lines);

            var reading = Read($"when{mark}y|{string.Join('|', lines)}");
            Assert.Equal(values, reading.Column("y"));
            Assert.Equal((start, start + (rows - 1) * step), (reading.Report.Start?.Local, reading.Report.End?.Local));
        }
    }
}
