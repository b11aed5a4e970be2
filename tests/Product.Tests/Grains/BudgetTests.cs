using Almanac.Grains;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Models;

namespace Almanac.Product.Tests.Grains;

/// <summary>The default plan, the budget and the choice of the winner.</summary>
public sealed class BudgetTests(TestSilos silos) : PlayedSlots(silos)
{
    private static readonly SearchSettings Default =
        new() { Horizon = 3, Budget = TimeSpan.FromMinutes(30), Ensemble = false, Refit = false };

    [Fact]
    public async Task The_default_plan_starts_simple_repeats_nothing_and_spends_most_on_the_model_that_does_best()
    {
        var (id, trials) = (await Start(Default with { Budget = TimeSpan.FromMinutes(2) }, Csv.Waves(3000)), new List<TrialRecord>());
        while (await Next(id) is { } lease)
        {
            trials.Add(lease.Trial);
            await Finish(lease, loss: lease.Trial.Model == "linear" ? 0.5 : 1, new([], 1));
            await (trials.Count % 7 == 0 ? Silos.Forget(Silos.Grains.Search(lease.Trial.Search)) : Task.CompletedTask);
        }

        var kinds = trials.ConvertAll(trial => Catalogue.Find(trial.Model).Kind);
        var baselines = kinds.Count(kind => kind == ModelKind.Baseline);
        Assert.Equal([.. Enumerable.Repeat(ModelKind.Baseline, baselines), ModelKind.ClosedForm], kinds[..(baselines + 1)]);
        Assert.Distinct(trials.Select(trial => $"{trial.Model} {new Tuning.Configuration(trial.Parameters)}"));
        var later = trials.SkipWhile(trial => trial.Model != "linear").CountBy(trial => trial.Model).ToDictionary();
        Assert.InRange(later["linear"], 8, 40);
        Assert.All(later.Where(model => model.Key != "linear"), model => Assert.InRange(model.Value, 1, 2));
    }

    [Fact]
    public async Task A_trial_that_overruns_is_stopped_and_the_search_ends_with_what_it_has()
    {
        var id = await Start(Settings.Endless() with { Models = ["naive", "lstnet-skip"], Budget = TimeSpan.FromSeconds(100) });
        await Finish(await Next(id), loss: 1);
        var slow = await Next(id);

        await Outlast(slow);

        var search = await Status(id);
        Assert.InRange(slow.SecondsLeft.Value, 1, 100);
        Assert.Equal((SearchState.Done, "naive", 1), (search.State, search.Best.Model, search.Trials.Cancelled));
        Assert.Contains("budget", (await Board(search)).Rows[1].Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_last_value_stands_in_when_nothing_can_be_scored_in_time()
    {
        var id = await Start(Settings.Endless("4,5") with { Budget = TimeSpan.FromSeconds(10) });
        await Outlast(await Next(id));

        var standIn = await Next(id);
        await Finish(standIn, loss: 1);

        var board = await Board(await Status(id));
        Assert.Equal(("naive", "naive"), (standIn.Trial.Model, board.Best.Model));
        Assert.Contains("longer --budget", Assert.Single(board.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_last_value_stands_in_at_once_when_every_trial_gives_up_for_lack_of_time()
    {
        var id = await Start(Settings.Endless("4") with { Budget = TimeSpan.FromHours(1) });
        var slow = await Next(id);
        await Report(slow, Ending.OutOfTime);

        var standIn = await Next(id);
        await Finish(standIn, loss: 1);

        var search = await Status(id);
        Assert.InRange(slow.Grace.Value, 72, 200);
        Assert.Null(standIn.Grace);
        Assert.Equal((SearchState.Done, "naive", 1), (search.State, search.Best.Model, search.Trials.Cancelled));
    }

    [Theory]
    [InlineData(0.97, 0.3, "naive")]
    [InlineData(0.97, 0.001, "ar")]
    [InlineData(0.8, 0.3, "ar")]
    public async Task The_baseline_wins_unless_the_gain_over_it_is_more_than_chance(double loss, double scatter, string winner)
    {
        var id = await Start(Default);
        while (await Next(id) is { } lease)
        {
            var (own, noise) = lease.Trial.Model switch { "naive" => (1, 0), "ar" => (loss, scatter), _ => (2.0, 0.0) };
            await Finish(lease, own, spans: Enumerable.Range(0, 20).Select(span => own + (span % 2 == 0 ? noise : -noise)));
        }

        var search = await Status(id);
        var board = await Board(search);
        Assert.Equal(("ar", winner, winner), (board.Rows[0].Model, board.Best.Model, search.Best.Model));
        Assert.Equal(winner == "naive", board.Notes.Any(note => note.Contains("the simpler naive wins", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_refit_that_fails_leaves_the_scored_model_to_serve_and_says_so()
    {
        var id = await Start(Settings.Grid("ar", "window=4") with { Refit = true });
        await Finish(await Next(id), loss: 1);
        await Silos.Forget(Silos.Grains.Search(SearchId.Parse(id)));

        var refit = await Next(id);
        Assert.True((await Status(id)).Refitting);
        await Report(refit, Ending.Failed);

        var search = await Status(id);
        var champion = await Silos.Grains.Coordinator(search.Dataset).BestOf(id);
        Assert.Equal((SearchState.Done, new TrialCounts(1, 0, 0, 1, 0, 0)), (search.State, search.Trials));
        Assert.Equal((champion.Trial.Weights, champion.Trial.Weights), (Assert.Single(refit.Trial.Inputs).Weights, champion.Served));
        Assert.Contains("served as it was scored", Assert.Single((await Board(search)).Notes), StringComparison.Ordinal);
    }

    /// <summary>Keeps the lease alive while the clock skips on, until the search has stopped the trial.</summary>
    private async Task Outlast(Lease lease)
    {
        for (var skips = 0; await TrialOf(lease).Renew(lease.Trial.Attempt, Fresh) == Directive.Continue; skips++)
        {
            Assert.InRange(skips, 0, 60);
            Silos.Clock.Skip(TimeSpan.FromSeconds(4));
            await Silos.Grains.Search(lease.Trial.Search).Tick();
        }
    }

    private Task<Leaderboard> Board(SearchStatus search) => Silos.Client.GetLeaderboardAsync(search.Dataset, cancellationToken: Wait.Token);
}
