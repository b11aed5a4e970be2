using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using static Almanac.Models.Tests.PlainLoops;

namespace Almanac.Models.Tests;

public class MTcnTests
{
    [Theory]
    [InlineData(1, false, "none")]
    [InlineData(2, false, "none")]
    [InlineData(1, true, "none")]
    [InlineData(1, false, "average")]
    public void The_forecast_follows_the_equations(int blocks, bool normalised, string pooling)
    {
        const int Filters = 3;
        var loops = new PlainLoops("m-tcn", $"window=10 filters={Filters} blocks={blocks} batch-norm={normalised} pooling={pooling}");
        double[][] maps = [.. Enumerable.Range(0, 2).SelectMany(head => Add(Stack("short", 3, head), Stack("long", 4, head)))];
        loops.AssertForecasts(loops.Dense("head", pooling == "average"
            ? [.. maps.Select(map => map.Average())]
            : Relu(loops.Dense("dense", [.. maps.SelectMany(map => map)]))));

        double[][] Stack(string name, int units, int head)
        {
            double[][] x = [loops.Window[head]];
            for (var block = 0; block < blocks; block++)
            {
                var h = x;
                for (int unit = 0, dilation = 1; unit < units; unit++, dilation *= 2)
                {
                    double[][] Channel(int which) => Relu(
                        loops.Convolve($"{name}.{block}.unit{unit}", h, [-dilation, 0, dilation], Filters, (2 * head + which) * Filters));
                    h = Add(Channel(0), Channel(1));
                }

                x = Add(block == 0 ? loops.Convolve($"{name}.0.shortcut", x, [0], Filters, head * Filters) : x, h);
            }

            return x;
        }
    }

    [Fact]
    public void Running_statistics_are_kept_with_the_best_epoch_and_survive_a_checkpoint()
    {
        const string Jumpy = "batch-norm=true patience=2 learning-rate=0.1 decay=none";
        var (problem, host) = (Tables.Waves().Under(), ScriptedHost.Signalling(TrainingSignal.Checkpoint, 6));
        var spec = problem.Spec("m-tcn", $"{Jumpy} epochs=60");
        var result = problem.Run(spec, host);
        var best = host.Epochs.MinBy(epoch => epoch.Validation).Epoch;

        Assert.Equal(best + 2, result.Epochs);
        Assert.DoesNotContain(0, result.Weights()["short.0.unit1.norm.mean"].ToDoubles());
        Assert.DoesNotContain(1, result.Weights()["short.0.unit1.norm.variance"].ToDoubles());
        Assert.Equal(problem.Run("m-tcn", $"{Jumpy} epochs={best}").FlatWeights(), result.FlatWeights());
        Trials.AssertSame(result, problem.Run(spec with { Checkpoint = Assert.Single(host.Checkpoints) }));
    }

    [Theory]
    [InlineData(862, "window=168", "the weights")]
    [InlineData(2, "window=500000 pooling=average", "one window")]
    [InlineData(20, "window=168 batch-norm=true", "a whole batch")]
    [InlineData(20, "window=168", null)]
    public void What_would_not_fit_in_memory_is_refused_beforehand(int series, string settings, string? lacking)
    {
        var model = Catalogue.Find("m-tcn");
        var shape = new ProblemShape(new(24, false)) { Targets = series, TrainingRows = 1_000_000, TotalTrainingRows = 1_000_000 };
        var reason = model.WhyUnfit(model.Complete(Trials.Settings(model, settings), shape), shape);
        Assert.Matches(lacking is null ? "^$" : $@"{lacking}.*: needs \d+, has \d+", reason ?? "");
    }

    [Fact]
    public void The_size_is_checked_again_once_the_labels_are_counted()
    {
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Category("kind", ColumnRole.Past, [.. Enumerable.Range(0, 30).Select(label => $"k{label}")])],
            new Series.Tables.SeriesGroup(null, 0, [Tables.Rows(400, t => t % 7), Tables.Rows(400, t => t % 30)]));
        var problem = table.Under();
        var spec = problem.Spec("m-tcn", "window=100 hidden=100 filters=100");
        Assert.Null(Catalogue.Find("m-tcn").WhyUnfit(spec.Configuration, problem.Shape));
        Assert.Contains("the weights", Assert.Throws<TrialFailedException>(() => problem.Run(spec)).Message);
    }
}
