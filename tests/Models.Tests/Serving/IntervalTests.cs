using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using MathNet.Numerics.Distributions;

namespace Almanac.Models.Tests.Serving;

public class IntervalTests
{
    [Fact]
    public void A_random_walk_gets_the_widths_of_theory_by_step_and_series()
    {
        var table = Tables.Wide(Walk(20_000, _ => 1, seed: 1), Walk(20_000, _ => 30, seed: 2));
        var result = table.Under(horizon: 16).Run("naive");

        // The newest rows' volatility is itself a sample, so widths are compared over many origins.
        var halves = Enumerable.Range(0, 60).Select(i => Predict(result, table.AsOf(new(0, 19_000 - 100 * i)), 80, 95).Bands).ToList();
        foreach (var (band, z) in new[] { (0, 1.2816), (1, 1.96) })
        {
            foreach (var (step, target, deviation) in new[] { (1, 0, 1.0), (16, 0, 4), (1, 1, 30), (4, 1, 60) })
            {
                var i = (step - 1) * 2 + target;
                Assert.InRange(halves.Average(bands => bands[band].Upper[i] - bands[band].Lower[i]) / 2 / (z * deviation), 0.9, 1.12);
            }
        }

        Assert.InRange(result.Test["coverage80"].Value, 0.77, 0.83);
        Assert.InRange(result.Test["coverage95"].Value, 0.93, 0.97);
        Assert.DoesNotContain("coverage80", result.Validation.Keys);
    }

    [Fact]
    public void Intervals_follow_a_volatility_that_validation_never_saw()
    {
        var result = Tables.Wide(Walk(10_000, row => row < 8000 ? 1 : 6, seed: 3)).Under(horizon: 4).Run("naive");

        Assert.InRange(result.Test["coverage80"].Value, 0.68, 0.85);
        Assert.InRange(result.Test["coverage95"].Value, 0.88, 0.98);
    }

    [Fact]
    public void Many_short_series_borrow_from_each_other_and_a_new_one_from_all()
    {
        SeriesGroup Shop(int number) => new($"{number}", 0, [Walk(40, _ => Math.Pow(10, number % 5), seed: number * 7919)]);
        var shops = Tables.Of([Tables.Number("sales")], [.. Enumerable.Range(0, 3000).Select(Shop)]);
        var result = shops.Under(horizon: 6).Run("naive");

        var strangers = Predict(result, shops with { Groups = [.. Enumerable.Range(0, 50).Select(i => Shop(3003 + 5 * i))] }, 80).Bands[0];

        Assert.InRange(result.Test["coverage80"].Value, 0.77, 0.83);
        Assert.InRange(result.Test["coverage95"].Value, 0.92, 0.98);
        Assert.InRange(Enumerable.Range(0, 50).Average(i => strangers.Upper[6 * i] - strangers.Lower[6 * i]) / 2 / 1281.6, 0.85, 1.25);
    }

    [Theory]
    [InlineData("naive")]
    [InlineData("ar")]
    [InlineData("lstnet-skip")]
    public void Intervals_never_cross_whatever_the_gaps_and_lengths(string model)
    {
        var shops = Tables.Shops();
        var recent = shops with { Groups = [.. shops.Groups, new("one", 0, [[1], [2], [0], [3], [1], [0]])] };

        var prediction = Predict(shops.Under().Run(model), recent, 1, 50, 80, 81, 99.9);

        Assert.All(Enumerable.Range(0, prediction.Values.Length), i =>
        {
            double[] rising =
                [.. prediction.Bands.Reverse().Select(b => b.Lower[i]), prediction.Values[i], .. prediction.Bands.Select(b => b.Upper[i])];
            Assert.All(rising, value => Assert.True(double.IsFinite(value)));
            Assert.Equal(rising.Order(), rising);
            Assert.True(rising[0] < rising[^1]);
        });
    }

    [Fact]
    public void A_series_that_has_lain_still_of_late_or_so_far_may_still_move()
    {
        var busy = new SeriesGroup("busy", 0, [Walk(400, _ => 1, seed: 1)]);
        var table = Tables.Of([Tables.Number("sales")], busy, new("idle", 0, [Tables.Rows(400, t => t < 100 ? t % 3 : 0)]));

        var band = Predict(table.Under().Run("naive"), table with { Groups = [table.Groups[1], new("new", 0, [[0, 0, 0]])] }, 95).Bands[0];

        Assert.All(band.Upper, bound => Assert.InRange(bound, 1e-5, 10));
    }

    [Fact]
    public void A_constant_has_no_width_and_probabilities_no_intervals()
    {
        var constant = Tables.Wide(Tables.Rows(60, _ => 7));

        var band = Predict(constant.Under().Run("naive"), constant, 95).Bands[0];
        var keys = Tables.Keys().Under().Run("naive");

        Assert.All(band.Lower.Concat(band.Upper), bound => Assert.Equal(7, bound));
        Assert.Empty(Predict(keys, Tables.Keys(), 80).Bands);
        Assert.DoesNotContain("coverage80", keys.Test.Keys);
    }

    [Fact]
    public void A_series_stays_at_zero_or_above_until_it_has_been_negative_or_the_user_allows_it()
    {
        // Both fall by one a row and end at 1; the second was negative once, long before any window.
        var falling = Tables.Wide(Tables.Rows(300, t => 300 - t), Tables.Rows(300, t => t == 0 ? -1 : 300 - t));
        var newest = falling with { Groups = [falling.Groups[0].Slice(200, 100)] };
        var result = falling.Under(horizon: 4).Run("ar", "lambda=0.001");
        var allowed = new Problem(falling, falling.Under(horizon: 4).Protocol with { AllowsNegative = true }).Run("ar", "lambda=0.001");

        var floored = Predict(result, newest, 95);

        Assert.Equal((0, 0), (floored.Values[6], floored.Bands[0].Lower[6]));
        Assert.Equal(-3, floored.Values[7], 0.1);
        Assert.Equal(-3, Predict(allowed, newest, 95).Values[6], 0.1);
        Assert.Equal(-5, Predict(result, newest.Change((_, _, _, value) => value - 2), 95).Values[6], 0.1);
    }

    [Fact]
    public void A_group_too_short_for_the_window_repeats_its_last_season_or_value()
    {
        var waves = Tables.Waves();
        var result = waves.Under().Run("ar", "window=20");
        var (season, few) = (waves.Groups[0].Slice(0, 10), waves.Groups[0].Slice(0, 3));

        var prediction = Predict(result, waves with { Groups = [season, waves.Groups[0].Slice(0, 20), few] });

        Assert.Equal([0, 2], prediction.ShortGroups);
        Assert.Equal(season.Columns[0][2..5], prediction.Values[..6].Where((_, i) => i % 2 == 0));
        Assert.Equal([few.Columns[0][2], few.Columns[1][2]], prediction.Values[12..14]);
    }

    private static Prediction Predict(Training.TrialResult result, Table recent, params double[] levels)
    {
        using var predictor = ModelFile.Load(result.ModelFile);
        return predictor.Predict(recent, levels);
    }

    private static double[] Walk(int rows, Func<int, double> deviation, int seed)
    {
        var (random, level) = (new Random(seed), -1.0);
        return Tables.Rows(rows, row => row == 0 ? level : level += Normal.Sample(random, 0, deviation(row)));
    }
}
