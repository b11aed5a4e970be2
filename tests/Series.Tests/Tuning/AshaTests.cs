using Almanac.Tuning;

namespace Almanac.Series.Tests.Tuning;

public class AshaTests
{
    private static readonly Asha Halving = new(27);

    [Theory]
    [InlineData(1, "")]
    [InlineData(2, "")]
    [InlineData(3, "2")]
    [InlineData(20, "2 6")]
    [InlineData(27, "2 6 18")]
    [InlineData(1000, "37 111 333")]
    public void Each_rung_has_three_times_the_epochs_of_the_last(int mostEpochs, string expected) =>
        Assert.Equal(expected, string.Join(' ', new Asha(mostEpochs).Rungs));

    [Fact]
    public void Only_the_best_third_of_a_rung_goes_on()
    {
        RungScore[] scores = [new(1, 0, 0.5), new(2, 0, 0.4), new(3, 0, 0.6)];

        Assert.Null(Promote(scores[..2], [1, 2]));
        Assert.Equal(2, Promote(scores, [1, 2, 3]));
        Assert.Null(Promote(scores, [1, 3]));
        Assert.Null(Promote([.. scores, new(2, 1, 0.3)], [1, 2, 3]));
    }

    [Fact]
    public void A_higher_rung_goes_first() =>
        Assert.Equal(2, Promote(
            [new(1, 0, 5), new(2, 0, 4), new(3, 0, 3), new(4, 0, 0), new(1, 1, 2), new(2, 1, 1), new(3, 1, 2)], [1, 2, 3, 4]));

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_failed_trial_ranks_last_and_never_goes_on(double failed)
    {
        Assert.Equal(3, Promote([new(1, 0, failed), new(2, 0, failed), new(3, 0, 9)], [1, 2, 3]));
        Assert.Null(Promote([new(1, 0, failed)], [1], closing: true));
    }

    [Fact]
    public void A_closing_search_finishes_one_trial_and_no_more()
    {
        RungScore[] scores = [new(1, 0, 0.5), new(2, 0, 0.4), new(2, 1, 0.3), new(2, 2, 0.2)];

        Assert.Equal(2, Promote(scores[..2], [1, 2], closing: true));
        Assert.Equal(2, Promote(scores, [1, 2], closing: true));
        Assert.Null(Promote(scores, [1], closing: true));
        Assert.Null(Promote([.. scores, new(2, 3, 0.1)], [1], closing: true));
        Assert.Equal(1, Promote([.. scores, new(2, 3, double.PositiveInfinity)], [1], closing: true));
    }

    [Fact]
    public void On_simulated_curves_a_grid_of_27_costs_a_quarter_of_its_epochs_and_ends_near_its_best()
    {
        var runs = Enumerable.Range(1, 50).Select(Simulate).ToList();

        Assert.InRange(runs.Average(run => run.Epochs), 135, 27 * 27 / 4.0);
        Assert.InRange(runs.Max(run => run.Epochs), 135, 27 * 27 / 2.0);
        Assert.InRange(runs.Average(run => run.OverBest), 1, 1.02);
    }

    private static int? Promote(IReadOnlyCollection<RungScore> scores, HashSet<int> paused, bool closing = false) =>
        Halving.Promote(scores, paused, closing);

    /// <summary>One slot, and curves that fall to different floors at different speeds, so that they cross.</summary>
    private static (int Epochs, double OverBest) Simulate(int seed)
    {
        var draws = new Draws(seed, 0);
        var curves = Enumerable.Range(0, 27).Select(_ => (Floor: 1 + draws.Uniform(), Excess: 1 + 0.5 * draws.Uniform())).ToList();
        double Loss(int trial, int epochs) => curves[trial].Floor + curves[trial].Excess / epochs;

        var (scores, paused, epochs, started) = (new List<RungScore>(), new HashSet<int>(), new int[27], 0);
        while ((Promote(scores, paused, closing: started == 27) ?? (started < 27 ? started++ : null)) is { } trial)
        {
            var rung = scores.Count(score => score.Trial == trial);
            epochs[trial] = rung < Halving.Rungs.Count ? Halving.Rungs[rung] : 27;
            scores.Add(new(trial, rung, Loss(trial, epochs[trial])));
            _ = epochs[trial] < 27 ? paused.Add(trial) : paused.Remove(trial);
        }

        return (epochs.Sum(), scores.Min(score => score.Loss) / Enumerable.Range(0, 27).Min(trial => Loss(trial, 27)));
    }
}
