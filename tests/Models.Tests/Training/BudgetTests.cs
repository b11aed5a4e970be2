using Almanac.Models.Training;
using Almanac.Series.Evaluation;

namespace Almanac.Models.Tests;

public class BudgetTests
{
    private const string Network = "lstnet-skip", ShortEpochs = "batch=23 epoch-batches=3 epochs=9 learning-rate=0.01";

    /// <summary>It has 46 validation origins, and as many for the test.</summary>
    private readonly Problem problem = Tables.Waves().Under();

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 3)]
    public void The_host_hears_how_long_scoring_takes_before_the_first_step_and_after_each_epoch(bool keepsLatest, int passes)
    {
        // Whatever is timed takes a second: at first one batch, which is half of validation, and later all of it.
        var host = new TimedHost(1000);
        problem.Run(Network, $"{ShortEpochs} epochs=2 keep-latest={keepsLatest}", host);
        Trials.AssertClose([1.2 * 4, 1.2 * passes, 1.2 * passes], [.. host.Expected], 1e-9);
    }

    [Fact]
    public void A_budget_that_is_ample_changes_nothing() =>
        Trials.AssertSame(problem.Run(Network, ShortEpochs), problem.Run(Network, ShortEpochs, new TimedHost(1000)));

    [Fact]
    public void A_network_that_could_not_be_scored_in_time_is_given_up_before_its_first_step()
    {
        var host = new TimedHost(3) { Grace = 1 };
        var error = Assert.Throws<OutOfTimeException>(() => problem.Run(Network, ShortEpochs, host));
        Assert.Contains("another 4 s", error.Message, StringComparison.Ordinal);
        Assert.Equal(0, host.Polls);
    }

    [Theory]
    [InlineData(5, true)]
    [InlineData(60, false)]
    public void Any_model_is_given_up_when_its_pace_of_scoring_is_hopeless(double seconds, bool isGivenUp)
    {
        // Some 3,200 origins make 14 batches, and the clock gives each a second or two.
        var error = Record.Exception(() => Tables.Waves(8000).Under().Run("naive", "", new TimedHost(seconds) { Grace = 1 }));
        Assert.Equal(isGivenUp ? typeof(OutOfTimeException) : null, error?.GetType());
    }

    [Fact]
    public void A_validation_pass_that_would_overrun_is_not_begun()
    {
        // At the second epoch's last step there is time to score the trial, but not to validate as well.
        var host = new TimedHost(1000) { Jump = poll => poll == 5 ? 2.7 : null };
        var result = problem.Run(Network, ShortEpochs, host);
        Assert.Equal((1, 7, TrainingSignal.Finish), (host.Epochs, host.Polls, host.LastSignal));
        Assert.Equal(problem.Run(Network, $"{ShortEpochs} epochs=1").FlatWeights(), result.FlatWeights());
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("keep-latest=true", true)]
    [InlineData("keep-latest=true averaging=0.9", true)]
    [InlineData("keep-latest=true learning-rate=0", false)]
    public void Cut_short_it_keeps_its_latest_weights_if_asked_and_if_they_are_better(string settings, bool isKept)
    {
        var atEpoch = problem.Run(Network, $"{ShortEpochs} {settings} epochs=1");
        var cut = problem.Run(Network, $"{ShortEpochs} {settings}", ScriptedHost.Signalling(TrainingSignal.Finish, 5));
        Assert.Equal((1, isKept ? 5 : 3), (cut.Epochs, cut.Weights()["training.steps"].ToDoubles()[0]));
        Assert.Equal(isKept ? -1 : 0, Math.Sign(cut.Validation["mae"].Value - atEpoch.Validation["mae"].Value));
        Assert.Equal(!isKept, cut.FlatWeights().SequenceEqual(atEpoch.FlatWeights()));
    }

    [Fact]
    public void Latest_weights_that_there_is_no_time_to_score_are_not_kept()
    {
        var result = problem.Run(Network, $"{ShortEpochs} keep-latest=true", new TimedHost(1000) { Jump = poll => poll == 5 ? 2 : null });
        Assert.Equal(problem.Run(Network, $"{ShortEpochs} epochs=1").FlatWeights(), result.FlatWeights());
    }

    [Fact]
    public void The_average_follows_the_weights_of_each_step()
    {
        double[] After(int steps, string settings) => problem.Run(
            problem.Spec("gru", $"window=2 hidden=2 batch=4 {settings}") with { DoublePrecision = true },
            ScriptedHost.Signalling(TrainingSignal.Finish, steps)).FlatWeights();

        var average = After(1, "");
        foreach (var (index, share) in new[] { 6 / 7.0, 6 / 8.0, 0.7, 0.7 }.Index())
        {
            average = [.. average.Zip(After(index + 2, ""), (old, now) => (1 - share) * old + share * now)];
        }

        Trials.AssertClose(average, After(5, "averaging=0.3"), 1e-12);
    }

    [Theory]
    [InlineData(Network)]
    [InlineData("nhits")]
    public void Paused_after_every_epoch_and_within_each_it_ends_as_if_never_paused(string model)
    {
        var spec = problem.Spec(model, $"{ShortEpochs} epochs=3 averaging=0.9 weight-decay=1 dropout=0.2 series=1");
        var (paused, runs, result) = (spec, 0, default(TrialResult));
        for (; result is null; runs++)
        {
            var host = ScriptedHost.Signalling(TrainingSignal.Suspend, 1);
            result = problem.Run(paused, host);
            paused = spec with { Checkpoint = host.Checkpoints.SingleOrDefault() };
        }

        Assert.Equal(9, runs);
        Trials.AssertSame(problem.Run(spec), result);
    }
}
