using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Series.Seasons;
using Almanac.Series.Tables;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

public class InputOptionTests
{
    public static TheoryData<string> Networks => ConformanceTests.Networks;

    [Fact]
    public void The_calendar_goes_on_past_the_last_row_while_other_known_covariates_stay()
    {
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Number("price", ColumnRole.Known)],
            new SeriesGroup(null, 2, [Tables.Rows(20, t => t), Tables.Rows(20, t => t == 0 ? 100 : t)]));
        var transform = InputTransform.Fit(table.Under(), Scaler.Max) with { Cycles = [new Cycle(CycleKind.Rows, 4)] };
        var (source, known) = (new WindowSource(table, transform, new(3, false)).WithCalendar(), new float[15]);
        source.Known(new Origin(0, 18), known);

        // Rows 19 to 21 are at places 1 to 3.
        Assert.Equal([0.19f, 1, 0, 0, -1, 0.19f, 0, -1, 0, 1, 0.19f, -1, 0, 0, -1], known);
        Assert.Equal(["period 4 sine 1", "period 4 cosine 1", "period 4 sine 2", "period 4 cosine 2"], source.Calendar.Names);
    }

    [Theory]
    [InlineData("lstnet-skip")]
    [InlineData("nhits")]
    [InlineData("patchtst")]
    public void The_calendar_tells_what_a_short_window_cannot_and_needs_no_future_rows(string model)
    {
        var table = Tables.Wide(Tables.Rows(325, t => t % Tables.Period == 6 ? 10 : 0));
        var result = table.Under()
            .Run(model, "window=1 calendar=true epochs=20 learning-rate=0.03 dropout=0 weight-decay=0 normalise=none loss=l2");
        Assert.Equal([0, 10, 0], result.Forecast(table), (a, b) => Math.Abs(a - b) < 1.5);
        using var predictor = ModelFile.Load(result.ModelFile);
        Assert.False(predictor.UsesKnown);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_normalised_forecast_moves_and_grows_with_its_window(string model)
    {
        var table = Tables.Waves();
        var result = table.Under().Run(model, "normalise=mean-deviation calendar=true epochs=1 learning-rate=0.03");
        var moved = table.Change((_, _, _, value) => 3 * value + 100);
        Trials.AssertClose([.. result.Forecast(table).Select(value => 3 * value + 100)], result.Forecast(moved), 1e-3);
        Assert.Equal(result.Explain(table).Count, result.Explain(moved).Count);
    }

    [Theory]
    [InlineData("last", 8, 1)]
    [InlineData("mean", 5, 1)]
    [InlineData("mean-deviation", 5, 3)]
    public void Only_the_targets_are_normalised_and_a_shorter_view_keeps_the_levels(string choice, float center, float unit)
    {
        using var scope = NewDisposeScope();
        double[] rows = [-1, 1, -1, 1, -1, 1, 2, 2, 8, 8];
        var table = Tables.Of([Tables.Number("y"), Tables.Number("x", ColumnRole.Past)], new SeriesGroup(null, 0, [rows, rows]));
        var (source, placement) = (WindowSource.Of(table.Under(1), Scaler.ZScore), Placement.Of("cpu", doublePrecision: false));
        var batch = new Batch(source, new Origin[] { new(0, 9) }, 4, placement, resident: null)
        {
            Normalisation = InputParameters.NormalisationOf(Tuning.Configuration.Empty.With("normalise", choice)),
        };
        double[] expected = [.. rows[6..].SelectMany(value => new[] { (value - center) / unit, value })];
        Trials.AssertClose(expected, Doubles(batch.History), 1e-5);
        Trials.AssertClose(expected, Doubles(batch.Share().Values), 1e-5);
        Trials.AssertClose(expected[4..], Doubles(batch.Newest(2).History), 1e-5);
        Trials.AssertClose(rows[6..], Doubles(batch.Levels.Undo(batch.RecentTargets(4))), 1e-5);
    }

    [Theory]
    [InlineData(0, 16)]
    [InlineData(0.75, 4)]
    public void Padding_lets_a_group_shorter_than_the_window_be_learned_from_and_forecast(double share, int fewest)
    {
        // Only the short group has any offer, so the weights of that feature move only if the group is trained on.
        SeriesGroup Group(string id, int rows, Func<int, double> offer) =>
            new(id, 0, [Tables.Rows(rows, t => t % 5), Tables.Rows(rows, offer)]);
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Category("offer", ColumnRole.Known, "half")],
            Group("long", 100, _ => double.NaN),
            Group("short", 15, _ => 0));
        var result = table.Under().Run("nhits", $"padding={share} calendar=false");
        Assert.Equal(share > 0, result.Weights()["known.amounts.bias"].ToDoubles()[0] != 0);

        using var predictor = ModelFile.Load(result.ModelFile);
        Assert.Equal((fewest, share > 0 ? 0 : 1), (predictor.FewestRows, predictor.Predict(table, []).ShortGroups.Count));
    }

    [Fact]
    public void A_device_gathers_the_calendar_and_chosen_series_as_the_host_does()
    {
        using var scope = NewDisposeScope();
        var (problem, placement) = (Tables.Shops().Under(fill: Fill.Linear), Placement.Of("cpu", doublePrecision: false));
        var (source, origins) = (WindowSource.Of(problem, Scaler.ZScore).WithCalendar(), problem.TrainingOrigins(1));
        Assert.NotEqual(0, source.Layout.Calendar);
        using var resident = new ResidentRows(source, placement);
        var series = new SeriesChoice(origins.Select(origin => origin.Row % 2).ToArray(), 1);
        Batch Gathered(ResidentRows rows) =>
            new(source, origins, 9, placement, rows) { Series = series, Normalisation = Normalisation.Mean };

        var (host, device) = (Gathered(null), Gathered(resident));
        Assert.Equal(Doubles(host.RecentTargets(9)), Doubles(device.RecentTargets(9)));
        Assert.Equal(Doubles(host.Rows(9, ..)), Doubles(device.Rows(9, ..)));
        Assert.Equal(Doubles(host.Known), Doubles(device.Known));
        Assert.Equal(Doubles(host.Truths()), Doubles(device.Truths()));
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void The_ends_of_the_search_space_fit_and_cost_more_for_more(string name)
    {
        var model = Catalogue.Find(name);
        foreach (var (rows, targets) in new[] { (2500, 1), (30_000, 7) })
        {
            var shape = new ProblemShape(new(24, false)) { TrainingRows = rows, TotalTrainingRows = rows, ScoredOrigins = 400 };
            shape = shape with { Targets = targets, Periods = [24], Cycles = [new(CycleKind.Rows, 24)], IsNeverNegative = true };
            var (low, high) = (End(0, range => range.Low), End(^1, range => range.High));
            Assert.Null(model.WhyUnfit(low, shape) ?? model.WhyUnfit(high, shape));
            Assert.InRange(model.Seconds(low, shape), 0.1, model.Seconds(high, shape));
            Assert.InRange(model.Promise(shape), 0.001, 1);
            Assert.Equal(0, model.Promise(shape with { TrainingRows = 50, TotalTrainingRows = 50 }));

            Tuning.Configuration End(Index index, Func<Tuning.Interval, double> end) => model.Complete(
                new(model.SearchSpace(shape).Dimensions.ToDictionary(
                    axis => axis.Parameter,
                    axis => model.Parameters.Single(known => known.Name == axis.Parameter)
                        .Accept(axis.Range is { } range ? end(range) : axis.Values[index]).Value)),
                shape);
        }
    }

    private static double[] Doubles(Tensor tensor) => Placement.Store(tensor).ToDoubles();
}
