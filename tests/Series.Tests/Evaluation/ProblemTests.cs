using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Evaluation;

public class ProblemTests
{
    [Theory]
    [InlineData(false, 1, new[] { 0, 1, 2, 3, 4, 5, 6 }, new[] { 9, 10, 11 }, new[] { 14, 15, 16 })]
    [InlineData(false, 2, new[] { 0, 1, 2, 3, 4, 5, 6 }, new[] { 9, 11 }, new[] { 14, 16 })]
    [InlineData(true, 1, new[] { 0, 1, 2, 3, 4, 5, 6 }, new[] { 7, 8, 9, 10, 11 }, new[] { 12, 13, 14, 15, 16 })]
    [InlineData(true, 3, new[] { 0, 1, 2, 3, 4, 5, 6 }, new[] { 7, 10 }, new[] { 12, 15 })]
    public void Origins_keep_their_target_rows_inside_the_part(
        bool lastStepOnly, int stride, int[] training, int[] validation, int[] test)
    {
        var problem = new Problem(Line(20), new Protocol(new Horizon(3, lastStepOnly)) { Split = "10,15", Stride = stride });
        Assert.Equal(training, Rows(problem.TrainingOrigins(history: 1)));
        Assert.Equal(training[3..], Rows(problem.TrainingOrigins(history: 4)));
        Assert.Equal(validation, Rows(problem.ValidationOrigins));
        Assert.Equal(test, Rows(problem.TestOrigins));
    }

    [Theory]
    [InlineData("0.29,0.585", 29, 58)]
    [InlineData("40, 0.9", 40, 90)]
    [InlineData("2024-01-02,2024-01-03T00:30", 24, 49)]
    [InlineData(null, 70, 85)]
    public void A_split_is_fractions_rows_times_or_the_default(string? split, int validation, int test) =>
        Assert.Equal(new GroupSplit(validation, test, 100), new Problem(Line(100), Ahead(1, split)).Splits.Single());

    [Fact]
    public void Fractions_apply_to_each_group_and_times_to_all_alike()
    {
        var table = Line(100);
        table = table with { Groups = [table.Groups[0], table.Groups[0].Slice(30, 50)] };
        Assert.Equal(new GroupSplit(25, 40, 50), new Problem(table, Ahead(1, "0.5,0.8")).Splits[1]);
        Assert.Equal(new GroupSplit(18, 42, 50), new Problem(table, Ahead(1, "2024-01-03,2024-01-04")).Splits[1]);
    }

    [Fact]
    public void The_default_split_holds_out_a_horizon_at_least_and_an_ample_part_at_most()
    {
        Assert.Equal(new GroupSplit(11, 21, 31), new Problem(Line(31), Ahead(10)).Splits[0]);
        Assert.Equal(new GroupSplit(80_000, 90_000, 100_000), new Problem(Line(100_000), Ahead(10)).Splits[0]);

        var withShortGroup = new Problem(Grouped(Hourly, Values(100, t => t), Values(20, t => t)), Ahead(10));
        Assert.Equal(new GroupSplit(20, 20, 20), withShortGroup.Splits[1]);
    }

    [Fact]
    public void Rows_after_the_last_target_value_belong_to_no_part() => Assert.Equal(
        new GroupSplit(5, 8, 10), new Problem(Wide(Hourly, Values(14, t => t < 10 ? t : Gap)), Ahead(1, "0.5,0.8")).Splits[0]);

    [Fact]
    public void An_origin_with_nothing_to_score_is_skipped_unless_gaps_are_zeros()
    {
        var table = Wide(Hourly, Values(10, t => t == 8 ? Gap : t));
        Assert.Equal([6, 8], Rows(new Problem(table, Ahead(1, "4,7")).TestOrigins));
        Assert.Equal([6, 7, 8], Rows(new Problem(table, Ahead(1, "4,7") with { Fill = Fill.Zero }).TestOrigins));
    }

    [Fact]
    public void The_default_stride_thins_a_large_problem_but_visits_every_hour()
    {
        var day = Values(20_000, t => Math.Sin(Math.Tau * t / 24));
        var problem = new Problem(Wide(Hourly, [.. Enumerable.Repeat(day, 60)]), Ahead(48));
        Assert.InRange(problem.Stride, 2, 23);
        Assert.Equal(24, Rows(problem.TestOrigins).Select(row => row % 24).Distinct().Count());
    }

    [Theory]
    [InlineData(10, null, "needs 31, has 30")]
    [InlineData(0, null, "--horizon is 0")]
    [InlineData(5, "20,27", "test part of --split 20,27 at horizon 5: needs 5, has 3")]
    [InlineData(1, "0.8,0.6", "validation must begin before test")]
    [InlineData(1, "0.6", "such as 0.6,0.8")]
    [InlineData(1, "0.6,1.5", "'1.5', which is not a fraction")]
    public void A_protocol_that_cannot_be_met_is_refused(int horizon, string? split, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => new Problem(Line(30), Ahead(horizon, split))).Message);

    [Fact]
    public void A_split_by_time_needs_times() => Assert.Contains(
        "no time column", Assert.Throws<InputException>(() => Split.Parse("2024-01-01,2024-02-01", TimeGrid.RowNumbers)).Message);

    [Fact]
    public void The_metric_is_mase_where_that_is_defined_and_must_suit_the_targets()
    {
        Assert.Equal("mase", new Problem(Line(30), Ahead(1)).Metric);
        Assert.Equal("mae", new Problem(Wide(Hourly, Values(30, _ => 7)), Ahead(1)).Metric);
        Assert.Equal("rse", new Problem(Line(30), Ahead(1) with { Metric = "RSE" }).Metric);
        Assert.Contains(
            "'rmse'", Assert.Throws<InputException>(() => new Problem(Line(30), Ahead(1) with { Metric = "rmsee" })).Message);
        Assert.Contains(
            "0 or 1", Assert.Throws<InputException>(() => new Problem(Line(30), Ahead(1) with { Metric = "f1" })).Message);
    }

    private static Table Line(int rows) => Wide(Hourly, Values(rows, t => t));

    private static Protocol Ahead(int steps, string split = null) =>
        new(new Horizon(steps, LastStepOnly: false)) { Split = split };

    private static int[] Rows(Origin[] origins) => [.. origins.Select(origin => origin.Row)];
}
