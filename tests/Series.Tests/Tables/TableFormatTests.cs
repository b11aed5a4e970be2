using Almanac.Series.Tables;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Tables;

public class TableFormatTests
{
    [Fact]
    public void A_table_survives_packing()
    {
        Column[] columns =
        [
            new("größe", ColumnRole.Target, ColumnKind.Number),
            new("sky", ColumnRole.Known, ColumnKind.Category) { Labels = ["fog", "sun"] },
        ];
        var table = new Table(
            new Schema(columns, Hourly with { Offset = TimeSpan.FromHours(5.5) }),
            [new("", -3, [[0.1, Gap], [1, 0]]), new("b", 1L << 40, [[1e300], [Gap]])]);

        var read = TableFormat.ReadTable(TableFormat.Pack(table));
        Assert.Equal(table.Schema.Grid, read.Schema.Grid);
        Assert.Equivalent(columns, read.Schema.Columns, strict: true);
        Assert.Equal(table.Groups.Select(group => (group.Id, group.Start)), read.Groups.Select(group => (group.Id, group.Start)));
        Assert.Equal(table.Groups.Select(group => group.Columns), read.Groups.Select(group => group.Columns));
    }

    [Fact]
    public void A_group_without_an_id_survives_packing()
    {
        var read = TableFormat.ReadGroup(TableFormat.Pack(new SeriesGroup(null, 5, [[1, Gap, 3]])));
        Assert.Equal((null, 5), (read.Id, read.Start));
        Assert.Equal([1, Gap, 3], read.Columns.Single());
    }

    [Fact]
    public void A_newer_format_is_refused()
    {
        var bytes = TableFormat.Pack(Wide(Hourly, [1]));
        bytes[0] = 99;
        Assert.Contains("format 99", Assert.Throws<AlmanacException>(() => TableFormat.ReadTable(bytes)).Message);
    }
}
