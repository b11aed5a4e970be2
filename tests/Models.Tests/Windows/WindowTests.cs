using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Windows;

namespace Almanac.Models.Tests;

public class WindowTests
{
    private const double Gap = double.NaN;

    [Theory]
    [InlineData(Fill.Previous, 6, new[] { Gap, Gap, 2, 2, 2, 8, 8, 1 })]
    [InlineData(Fill.Linear, 6, new[] { Gap, Gap, 2, 4, 6, 8, 4.5, 1 })]
    [InlineData(Fill.Linear, 5, new[] { Gap, Gap, 2, 4, 6, 8, 8 })]
    [InlineData(Fill.Linear, 3, new[] { Gap, Gap, 2, 2, 2 })]
    [InlineData(Fill.Zero, 6, new[] { Gap, 0, 2, 0, 0, 8, 0, 1 })]
    public void Gaps_are_filled_from_what_the_origin_can_see(Fill fill, int origin, double[] fromRowMinusOne)
    {
        var source = WindowSource.Of(Tables.Wide([Gap, 2, Gap, Gap, 8, Gap, 1, 3, 4, 5]).Under(1, fill: fill), Scaler.ZScore);
        for (var first = -1; first <= origin; first++)
        {
            var expected = fromRowMinusOne[(first + 1)..];
            var (raw, scaled) = (new double[expected.Length], new float[expected.Length]);
            source.Unscaled(new Origin(0, origin), 0, first, raw);
            source.History(new Origin(0, origin), .., scaled);
            Assert.Equal(expected, raw);
            Assert.Equal(expected.Select(source.Scale(0, 0).Apply), scaled);
        }
    }

    [Theory]
    [InlineData("z-score", new[] { 0f, 0, -1, 1, 1, -1 })]
    [InlineData("max", new[] { 0.75f, -0.5f, 0.5f, 0, 1, -1 })]
    [InlineData("global-max", new[] { 0.375f, -0.5f, 0.25f, 0, 0.5f, -1 })]
    public void Scalers_come_from_training_rows_and_padding_is_their_mean(string scaler, float[] expected)
    {
        var problem = Tables.Wide([2, 4, 2, 4, 2, 4, 900, 900, 900, 900], [0, -8, 0, -8, 0, -8, 900, 900, 900, 900]).Under(1);
        var source = WindowSource.Of(problem, Scaling.Of(Tuning.Configuration.Empty.With("scaler", scaler)));
        Assert.Equal(expected, History(source, new Origin(0, 1), rows: 3));
    }

    [Fact]
    public void Groups_have_their_own_scales_but_a_constant_covariate_and_a_new_group_use_the_pooled_one()
    {
        SeriesGroup Group(string id, double level, double area) =>
            new(id, 0, [Tables.Rows(10, t => level + (t % 2 == 0 ? -3 : 3)), Tables.Rows(10, _ => area)]);
        var table = Tables.Of([Tables.Number("y"), Tables.Number("area", ColumnRole.Past)], Group("a", 0, 10), Group("b", 8, 30));
        var source = WindowSource.Of(table.Under(1), Scaler.ZScore);
        Assert.Equal([1, -1], History(source, new Origin(0, 1), 1));
        Assert.Equal([1, 1], History(source, new Origin(1, 1), 1));

        // Pooled, y has mean 4 and deviation 5.
        var served = new WindowSource(table with { Groups = [Group("c", 11, 20)] }, source.Transform, source.Horizon);
        Assert.Equal([2, 0], History(served, new Origin(0, 1), 1));
    }

    [Fact]
    public void Labels_are_matched_by_text_and_those_not_in_training_rows_are_zeros()
    {
        static Table Weather(double[] codes, params string[] labels) => Tables.Of(
            [Tables.Category("sky", ColumnRole.Past, labels), Tables.Number("y")],
            new SeriesGroup(null, 0, [codes, Tables.Rows(codes.Length, _ => 1)]));
        var source = WindowSource.Of(Weather([1, 1, 1, 1, 0, 0, 2, 2, 2, 2], "rain", "sun", "snow").Under(1), Scaler.ZScore);
        Assert.Equal(["sun", "rain"], source.Transform.Columns[1].Labels);

        var served = new WindowSource(Weather([Gap, 2, Gap, 0, 1], "snow", "sun", "rain"), source.Transform, source.Horizon);
        Assert.Equal([0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1, 0], History(served, new Origin(0, 4), 5));
    }

    [Fact]
    public void Only_the_most_frequent_labels_are_kept()
    {
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Category("note", ColumnRole.Past, [.. Enumerable.Range(0, 200).Select(i => $"n{i}")])],
            new SeriesGroup(null, 0, [Tables.Rows(200, t => t), Tables.Rows(200, t => t % 10 == 0 ? 199 : t)]));
        var labels = InputTransform.Fit(table.Under(), Scaler.ZScore).Columns[1].Labels;
        Assert.Equal((InputTransform.MostLabels, "n199"), (labels.Count, labels[0]));
    }

    [Fact]
    public void Forecast_rows_mask_missing_targets_and_carry_known_covariates_past_the_end()
    {
        var table = Tables.Of(
            [Tables.Number("price", ColumnRole.Known), Tables.Number("y")],
            new SeriesGroup(null, 0, [Tables.Rows(20, t => t == 0 ? -100 : t), [100, 1, Gap, .. Tables.Rows(17, t => t + 3)]]));
        var (source, values) = (WindowSource.Of(table.Under(), Scaler.Max), new float[3]);
        source.Truths(new Origin(0, 0), ..1, values);
        Assert.Equal([0.01f, float.NaN, 0.03f], values);
        source.Known(new Origin(0, 17), values);
        Assert.Equal([0.18f, 0.19f, 0.19f], values);
    }

    [Fact]
    public void Trials_of_one_problem_share_a_source()
    {
        var problem = Tables.Waves().Under();
        Assert.Same(WindowSource.Of(problem, Scaler.Max), WindowSource.Of(problem, Scaler.Max));
        Assert.Equal(Scaler.ZScore, WindowSource.Of(problem, Scaler.ZScore).Transform.Scaler);
    }

    private static float[] History(WindowSource source, Origin origin, int rows)
    {
        var values = new float[rows * source.Layout.Count];
        source.History(origin, .., values);
        return values;
    }
}
