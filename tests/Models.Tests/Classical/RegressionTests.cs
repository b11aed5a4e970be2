using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using MathNet.Numerics.Distributions;

namespace Almanac.Models.Tests;

/// <summary>lsvr, gp, random-forest and setar, from rows to the saved model's forecasts.</summary>
public class RegressionTests
{
    private static readonly Table Pair = Tables.Wide(Reference.Values["first"], Reference.Values["second"]);

    [Theory]
    [InlineData("lsvr", "lsvr", "lambda=4 epsilon=0.1 iterations=5000", 1e-3)]
    [InlineData("lsvr", "lsvr", "lambda=4 epsilon=0.1", 0.03)]
    [InlineData("gp", "gp", "bandwidth=1.5 noise=0.2", 1e-4)]
    [InlineData("gp-subset", "gp", "bandwidth=1.5 noise=0.2 basis=20", 1e-4)]
    public void Forecasts_as_scikit_learn_does(string reference, string model, string settings, double error) =>
        Reference.AssertWithin(Reference.Values[reference], TenForecasts(model, settings), error);

    [Fact]
    public void One_tree_on_all_rows_and_inputs_is_that_of_scikit_learn() => Reference.AssertWithin(
        Reference.Values["tree"],
        TenForecasts("random-forest", "trees=1 leaves=6 leaf-rows=1 bins=255 row-share=1 input-share=1", firstOrigin: 100),
        1e-4);

    [Fact]
    public void A_forest_is_far_nearer_to_that_of_scikit_learn_than_one_of_its_trees()
    {
        double Distance(int trees) => TenForecasts("random-forest", $"trees={trees} bins=255 input-share=1")
            .Zip(Reference.Values["forest"], (a, b) => Math.Abs(a - b)).Average();
        Assert.InRange(Distance(300), 0, 0.1);
        Assert.InRange(Distance(1), 0.3, 2);
    }

    [Fact]
    public void A_forest_follows_a_trend_beyond_its_training_rows()
    {
        var table = Tables.Wide(Tables.Rows(200, t => t + t % 2 * 0.1));
        Reference.AssertWithin([200, 201.1], table.Under(horizon: 2).Run("random-forest", "window=2").Forecast(table), 0.25);
    }

    [Fact]
    public void Lsvr_is_not_moved_by_outliers_or_gaps()
    {
        // The target copies the covariate's last value, but for a few wild rows and many missing ones.
        var random = new Random(5);
        var x = Tables.Rows(300, _ => random.NextDouble());
        var y = Tables.Rows(300, t => t % 3 == 0 ? double.NaN : t % 17 == 0 && t < 170 ? 9 : x[t - 1]);
        var problem = Tables.Of([Tables.Number("y"), Tables.Number("x", ColumnRole.Past)], new SeriesGroup(null, 0, [y, x])).Under(1);
        Assert.InRange(problem.Run("lsvr", "window=1 lambda=0.1").Test["mae"].Value, 0, 0.005);
        Assert.InRange(problem.Run("lridge", "window=1 lambda=0.1").Test["mae"].Value, 0.2, 2);
    }

    [Fact]
    public void Setar_recovers_a_planted_threshold_and_both_regimes()
    {
        static double Next(double before, double last) => before <= 0.4 ? 0.5 + 0.6 * last : -0.5 - 0.4 * last + 0.2 * before;
        var (random, rows) = (new Random(6), new double[6000]);
        for (var t = 2; t < rows.Length; t++)
        {
            rows[t] = Next(rows[t - 2], rows[t - 1]) + Normal.Sample(random, 0, 0.3);
        }

        var result = Tables.Wide(rows).Under(horizon: 1).Run("setar", "window=2 delay=2 lambda=0");
        double[][] windows = [[0.37, 1], [0.43, 1], [-0.5, -0.5], [0, 0.5], [1, 0], [0.8, -0.5]];
        Reference.AssertWithin(
            [.. windows.Select(window => Next(window[0], window[1]))],
            [.. windows.SelectMany(window => result.Forecast(Tables.Wide(window)))],
            0.05);
    }

    private static double[] TenForecasts(string model, string settings, int firstOrigin = 190)
    {
        var result = Pair.Under(horizon: 2).Run(model, $"window=3 {settings}");
        return [.. Enumerable.Range(firstOrigin, 10).SelectMany(row => result.Forecast(Pair.AsOf(new Origin(0, row))))];
    }
}
