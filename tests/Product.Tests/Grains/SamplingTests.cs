using Almanac.Grains;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;

namespace Almanac.Product.Tests.Grains;

public sealed class SamplingTests(TestSilos silos) : PlayedSlots(silos)
{
    [Theory]
    [InlineData(SamplerChoice.Random)]
    [InlineData(SamplerChoice.Tpe)]
    public async Task A_sampler_that_loses_its_memory_at_every_step_draws_the_same_trials_and_none_twice(SamplerChoice sampler)
    {
        var settings = Settings.Grid("average", "window=1..30") with { Sampler = sampler, Trials = 1000 };

        var (steady, forgetful) = (await Windows(forget: false), await Windows(forget: true));

        Assert.Equal(steady, forgetful);
        Assert.Equal(Enumerable.Range(1, 30), steady.Order());
        Assert.NotEqual(steady.Order(), steady);

        async Task<List<int>> Windows(bool forget)
        {
            var (id, windows) = (await Start(settings), new List<int>());
            while (await Next(id) is { } lease)
            {
                windows.Add(Whole(lease, "window"));
                await (forget ? Silos.Forget(Silos.Grains.Search(lease.Trial.Search)) : Task.CompletedTask);
                await Finish(lease, loss: Math.Abs(windows[^1] - 20));
            }

            return windows;
        }
    }

    [Theory]
    [InlineData("window=1..30", 30)]
    [InlineData("window=1..200", 50)]
    public async Task A_range_gets_at_most_50_trials_unless_told_otherwise(string range, int trials)
    {
        var (id, issued) = (await Start(Settings.Grid("average", range)), 0);
        for (; await Next(id) is { } lease; issued++)
        {
            await Finish(lease, loss: Whole(lease, "window"));
        }

        Assert.Equal(trials, issued);
    }

    [Fact]
    public async Task TPE_gathers_round_the_best_value_of_a_range()
    {
        var (id, lambdas) = (await Start(Settings.Grid("ar", "lambda=0.001..1000") with { Trials = 40 }), new List<double>());
        while (await Next(id) is { } lease)
        {
            lambdas.Add((double)lease.Trial.Parameters["lambda"].Value);
            await Finish(lease, loss: 1 + Math.Abs(Math.Log10(lambdas[^1] / 30)));
        }

        // A random draw lies within a factor of three of 30 one time in six.
        Assert.Equal(40, lambdas.Count);
        Assert.InRange(lambdas.TakeLast(20).Count(lambda => lambda is > 10 and < 90), 10, 20);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ASHA_resumes_the_best_from_their_checkpoints_and_prunes_the_rest(bool forget)
    {
        var id = await Start(
            Settings.Grid("lstnet-skip", "hidden=5,9,2,7,1,8,3,6,4", "epochs=9", "window=24") with { Pruner = PrunerChoice.Asha });
        var spent = 0;
        while (await Next(id) is { } lease)
        {
            var (hidden, until) = (Whole(lease, "hidden"), lease.PauseAfter ?? 9);
            Assert.Equal(lease.Trial.Progress.Epochs > 0, lease.Trial.Checkpoint is not null);
            spent += until - lease.Trial.Progress.Epochs;
            var progress =
                new TrialProgress([.. Enumerable.Range(1, until).Select(epoch => new EpochScore(epoch, 1, hidden + 1.0 / epoch))], 1);
            await TrialOf(lease).SaveCheckpoint(lease.Trial.Attempt, await Silos.Grains.Library.PutBlob([(byte)hidden]), progress);
            await (lease.PauseAfter is null ? Finish(lease, hidden + 1.0 / until, progress) : Report(lease, Ending.Paused, progress));
            await (forget ? Silos.Forget(Silos.Grains.Search(SearchId.Parse(id))) : Task.CompletedTask);
        }

        var search = await Status(id);
        var rows = (await Silos.Client.GetLeaderboardAsync(search.Dataset, cancellationToken: Wait.Token)).Rows;
        Assert.Equal((SearchState.Done, 1, 8, 0), (search.State, search.Trials.Done, search.Trials.Pruned, search.Trials.Paused));
        Assert.Equal(9 * 2 + 3 * 4 + 3, spent);
        Assert.Equal((TrialState.Done, 1.0, 3), (rows[0].State, rows[0].Parameters["hidden"].Value, rows[0].Attempts));
        Assert.Equal((TrialState.Pruned, 6, 2 + 1.0 / 6), (rows[1].State, rows[1].Epochs, rows[1].Validation["mase"]));
    }

    [Theory]
    [InlineData("window=1..30", SamplerChoice.Grid, "a grid cannot walk")]
    [InlineData("window=30..1", null, "from a lower number")]
    [InlineData("window=2,3", SamplerChoice.Auto, "chooses its own trials")]
    public async Task Settings_that_do_not_go_together_are_refused(string set, SamplerChoice? sampler, string reason) => Assert.Contains(
        reason,
        (await Assert.ThrowsAsync<InputException>(() => Start(Settings.Grid("average", set) with { Sampler = sampler }))).Message,
        StringComparison.Ordinal);

    private static int Whole(Lease lease, string parameter) => (int)(double)lease.Trial.Parameters[parameter].Value;
}
