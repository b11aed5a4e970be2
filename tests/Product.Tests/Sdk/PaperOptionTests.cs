using Almanac.Models;
using Almanac.Models.Training;
using Almanac.Series;
using Almanac.Series.Evaluation;
using Almanac.Series.Reading;
using Almanac.Tuning;

namespace Almanac.Product.Tests.Sdk;

[Collection(nameof(TrainingSilos))]
public class PaperOptionTests(TrainingSilos silos)
{
    private static readonly SearchSettings Small = Settings.Grid("naive,lstnet-skip", "hidden=4", "window=24", "epochs=2");

    [Fact]
    public async Task Repeats_rank_by_the_mean_and_serve_the_first_seed()
    {
        var name = await silos.Upload(Csv.Waves());

        var (once, twice) = (await silos.Search(name, Small), await silos.Search(name, Small with { Repeats = 2 }));

        var rows = (await silos.Client.GetLeaderboardAsync(name, new() { Search = twice.Id }, Wait.Token))
            .Rows.ToDictionary(row => row.Model);
        var (first, mean) = (once.Best.Test["mae"].Value, rows["lstnet-skip"].Test["mae"].Value);
        Assert.Equal((2, 1, 0), (rows["lstnet-skip"].Deviation.Seeds, rows["naive"].Deviation.Seeds, rows["naive"].Deviation.Test["mae"]));
        Assert.NotEqual(first, mean);
        Assert.Equal(Math.Sqrt(2) * Math.Abs(first - mean), rows["lstnet-skip"].Deviation.Test["mae"].Value, 9);
        Assert.Equal(await Served(once), await Served(twice));

        async Task<IReadOnlyList<ForecastPoint>> Served(SearchStatus search) =>
            (await silos.Client.PredictAsync(name, new() { Search = search.Id }, cancellationToken: Wait.Token)).Points;
    }

    [Fact]
    public void Repeats_resume_between_and_within_seeds()
    {
        var problem = new Problem(TableReader.Read(DataSource.FromText(Csv.Waves()), new()).Table, new Protocol(new Horizon(3, false)));
        var chosen = Configuration.Empty.With("hidden", 4).With("window", 24).With("epochs", 2);
        var spec = new TrialSpec("lstnet-skip", Catalogue.Find("lstnet-skip").Complete(chosen, problem.Shape), Seed: 1);
        var (restless, attempts) = (new SuspendingHost(every: 5), 1);

        TrialResult resumed;
        while ((resumed = RepeatedTrial.Run(spec with { Checkpoint = restless.Checkpoint }, 3, problem, restless)) is null)
        {
            attempts++;
        }

        Assert.InRange(attempts, 4, 100);
        Assert.Equal(AlmanacJson.Write(RepeatedTrial.Run(spec, 3, problem, new SuspendingHost(int.MaxValue))), AlmanacJson.Write(resumed));
    }

    [Fact]
    public async Task The_leaderboard_has_errors_by_step_and_tests_the_winner_against_the_runner_up()
    {
        var name = await silos.Upload(Csv.Waves());
        await silos.Search(name, Settings.Grid("naive,seasonal-naive", "period=24"));

        var board = await silos.Client.GetLeaderboardAsync(name, cancellationToken: Wait.Token);
        var naive = (await silos.Client.GetLeaderboardAsync(name, new() { BySteps = true }, Wait.Token)).Rows[1];

        Assert.Equal((3, null), (board.Rows[0].Steps.Count, board.Rows[1].Steps));
        Assert.Equal(naive.Steps.OrderBy(step => step.Mae), naive.Steps);
        Assert.Equal(naive.Test["mae"].Value, naive.Steps.Average(step => step.Mae).Value, 9);
        Assert.True(board.Comparison is { LeaderIsBetter: true, PValue: < 0.001 }, $"{board.Comparison}");
    }

    [Fact]
    public async Task The_papers_grid_has_no_budget_drops_what_does_not_fit_and_takes_overrides()
    {
        var name = await silos.Upload(Csv.Waves());

        var search = await silos.Search(name, Settings.Grid("lridge", "lambda=3") with { Grid = GridChoice.Paper });

        // The paper's windows are the powers of two up to 512, and there are 420 training rows.
        var rows = (await silos.Client.GetLeaderboardAsync(name, cancellationToken: Wait.Token)).Rows;
        Assert.Null(search.Setup.BudgetSeconds);
        Assert.Equal(
            Enumerable.Range(0, 9).Select(power => $"lambda=3 window={1 << power}").Order(), rows.Select(row => row.Label).Order());
    }

    [Fact]
    public async Task Attention_comes_with_the_times_of_its_rows()
    {
        var name = await silos.Upload(Csv.Waves());
        var plain = await silos.Search(name, Settings.Grid("naive"));
        var attentive = await silos.Search(name, Small with { Models = ["lstnet-attn"] });

        var weights = (await silos.Client.ExplainAsync(name, new() { Search = attentive.Id }, Wait.Token)).Attention.Single().Weights;

        Assert.Equal(1, weights.Sum(point => point.Weight), 4);
        Assert.All(weights, point => Assert.Equal(Csv.Start.AddHours(599 - point.FromLag.Value), point.From.Value.Local));
        Assert.Empty((await silos.Client.ExplainAsync(name, new() { Search = plain.Id }, Wait.Token)).Attention);
    }

    private sealed class SuspendingHost(int every) : ITrialHost
    {
        private int polls;

        public byte[] Checkpoint { get; private set; }

        public TrainingSignal Poll() => ++polls % every == 0 ? TrainingSignal.Suspend : TrainingSignal.Continue;

        public void EpochEnded(int epoch, double trainingLoss, double? validation) => Assert.InRange(epoch, 1, 2);

        public void SaveCheckpoint(byte[] checkpoint) => Checkpoint = checkpoint;
    }
}
