using Almanac.Series.Evaluation;
using Almanac.Series.Reading;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Series.Tests.Evaluation;

public class ComparisonTests
{
    private const int Steps = 12;

    [Fact]
    public void Errors_are_split_by_step()
    {
        var problem = Flat(rows: 400, new Protocol(new Horizon(3, false)));

        var steps = Breakdown(problem, (origin, step) => origin % 2 == 0 ? step : -3 * step).Steps;

        Assert.Equal([1, 2, 3], steps.Select(step => step.Step));
        Assert.Equal([2, 4, 6], steps.Select(step => step.Mae.Value));
        Assert.Equal([5, 20, 45], steps.Select(step => Math.Round(step.Rmse.Value * step.Rmse.Value, 9)));
    }

    [Fact]
    public void The_p_value_is_that_of_a_paired_t_test_when_spans_are_not_correlated()
    {
        // scipy.stats.ttest_rel gives t = 2.0868 and p = 0.09127.
        var test = PairedTest.Run([3, 1, 4, 1, 5, null, 2], [1, 1, 1, 1, 1, 1, 2]);

        Assert.Equal((0.09127, false), (Math.Round(test.Value.PValue, 5), test.Value.FirstIsBetter));
        Assert.Equal(1, PairedTest.Run([1, 2, 3, 4, 5], [1, 2, 3, 4, 5]).Value.PValue);
        Assert.Null(PairedTest.Run([1, 2], [3, 5]));
    }

    [Theory]
    [InlineData(1.0, 0.01, 0.08)]
    [InlineData(1.5, 0.9, 1)]
    public void Overlapping_errors_fool_the_test_no_more_than_chance_and_a_real_difference_shows(double worse, double least, double most)
    {
        var problem = Flat(rows: 6000, new Protocol(new Horizon(Steps, false)) { Metric = "mse" });
        var random = new Random(5);

        var rejected = Enumerable.Range(0, 300).Count(_ => PairedTest.Run(Spans(1), Spans(worse)).Value.PValue < 0.05);

        Assert.InRange(rejected / 300.0, least, most);

        // A forecast's error at a step is the sum of the shocks up to it, which the next origins share.
        IReadOnlyList<double?> Spans(double size)
        {
            var walk = new double[6001];
            for (var row = 1; row < walk.Length; row++)
            {
                walk[row] = walk[row - 1] + size * (random.NextDouble() - 0.5);
            }

            return Breakdown(problem, (origin, step) => walk[origin + step] - walk[origin]).Spans;
        }
    }

    [Fact]
    public void A_split_column_puts_whole_groups_in_parts_and_is_no_input()
    {
        var problem =
            new Problem(Pieces("train", "Valid", "test"), new Protocol(new Horizon(1, false)) { SplitColumn = "part", WarmUp = 4 });

        Assert.Equal([new(6, 6, 6), new(0, 6, 6), new GroupSplit(0, 0, 6)], problem.Splits);
        Assert.Equal([new(1, 3), new Origin(1, 4)], problem.ValidationOrigins);
        Assert.Equal([new(2, 3), new Origin(2, 4)], problem.TestOrigins);
        Assert.Equal(problem.Targets, problem.Inputs);
        Assert.Equal(("nll", 0), (problem.Metric, problem.Shape.PastCovariates));
    }

    [Theory]
    [InlineData("train holdout test", "part", "has 'holdout'")]
    [InlineData("train train test", "part", "validation part of --split-column part")]
    [InlineData("train valid test", "prat", "no column 'prat'")]
    [InlineData("train valid test", "y", "holds numbers")]
    public void A_wrong_split_column_is_named(string parts, string column, string words) => Assert.Contains(
        words,
        Assert.Throws<InputException>(() => new Problem(Pieces(parts.Split(' ')), new Protocol(new(1, false)) { SplitColumn = column }))
            .Message,
        StringComparison.Ordinal);

    private static Table Pieces(params string[] parts) => TableReader.Read(
        DataSource.FromText(
            "piece,part,y\n" + string.Concat(parts.SelectMany((part, piece) => "011010".Select(y => $"p{piece},{part},{y}\n")))),
        new() { Group = "piece" }).Table;

    private static Problem Flat(int rows, Protocol protocol) => new(
        new(new([new("y", ColumnRole.Target, ColumnKind.Number)], TimeGrid.RowNumbers), [new(null, 0, [new double[rows]])]), protocol);

    private static ErrorBreakdown Breakdown(Problem problem, Func<int, int, double> error)
    {
        var tally = new ErrorTally(problem, problem.TestOrigins);
        tally.Add(
            problem.TestOrigins,
            [.. problem.TestOrigins.SelectMany(o => Enumerable.Range(1, problem.Horizon.Steps), (o, step) => error(o.Row, step))]);
        return tally.Breakdown;
    }
}
