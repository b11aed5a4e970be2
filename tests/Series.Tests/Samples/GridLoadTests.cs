using Almanac.Generator;

namespace Almanac.Series.Tests.Samples;

public class GridLoadTests
{
    private static readonly string Sample = Repository.File("samples/grid-load.csv");

    [Fact]
    public void The_generator_writes_the_committed_file() => Assert.Equal(File.ReadAllText(Sample), GridLoad.Csv());

    [Fact]
    public void The_sample_is_a_year_of_four_targets_with_a_day_and_a_week()
    {
        var report = DataSource.FromFile(Sample).Inspect();
        Assert.Equal((8760, "PT1H"), (report.Rows, report.Step));
        Assert.Equal(4, report.Columns.Count(column => column.Role == ColumnRole.Target));
        Assert.Equal([24, 168], report.Periods);
    }
}
