using Almanac.Models.Files;
using Almanac.Models.Layers;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

public class TrainingLoopTests
{
    private const string Network = "lstnet-skip";

    private readonly Problem problem = Tables.Waves().Under();

    [Theory]
    [InlineData("adam", 0, true)]
    [InlineData("adam", 0, false)]
    [InlineData("adam", 2, true)]
    [InlineData("adam", 2, false)]
    [InlineData("sgd", 0, true)]
    [InlineData("sgd", 0, false)]
    [InlineData("sgd", 2, true)]
    [InlineData("sgd", 2, false)]
    public void Steps_follow_the_update_rule(string rule, double clip, bool plain)
    {
        using var scope = NewDisposeScope();
        using var set = new WeightSet();
        var weight = set.Add("w", [2], (i, _) => i == 0 ? 3 : -4);
        set.Place(Placement.Of("cpu", doublePrecision: plain));
        set.Start(default);
        using var optimizer = new Optimizer(set, problem.Spec(Network, $"optimizer={rule} clip={clip}").Configuration);

        double[] w = [3, -4], m = [0, 0], v = [0, 0];
        for (var step = 1; step <= 8; step++)
        {
            weight.Value.mul(weight.Value).sum().backward();
            optimizer.Step(0.1, step);
            var shrink = clip == 0 ? 1 : Math.Min(1, clip / (2 * double.Hypot(w[0], w[1])));
            for (var i = 0; i < 2; i++)
            {
                var g = 2 * w[i] * shrink;
                (m[i], v[i]) = (0.9 * m[i] + (rule == "adam" ? 0.1 * g : g), 0.999 * v[i] + 0.001 * g * g);
                var adapted = m[i] / (1 - Math.Pow(0.9, step)) / (Math.Sqrt(v[i] / (1 - Math.Pow(0.999, step))) + 1e-8);
                w[i] -= 0.1 * (rule == "sgd" ? m[i] : adapted);
            }
        }

        Trials.AssertClose(w, set.Store()["w"].ToDoubles(), plain ? 1e-10 : 1e-5);
    }

    [Theory]
    [InlineData("l1", 1)]
    [InlineData("l2", 2)]
    public void The_loss_is_the_mean_over_targets_that_are_present(string loss, int power)
    {
        // With no learning the network repeats the last value. The training rows scale to 1, gap, 0.5, 0, gap, 0.
        var table = Tables.Wide([4, double.NaN, 2, 0, double.NaN, 0, 1, 2, 3, 4]);
        var host = new ScriptedHost();
        table.Under(horizon: 2).Run(Network, $"window=1 learning-rate=0 scaler=max loss={loss}", host);
        Assert.Equal(new[] { 0.5, 0.5, 1, 0.5, 0 }.Average(error => Math.Pow(error, power)), host.Epochs[0].Loss, 1e-6);
    }

    [Theory]
    [InlineData("none", new[] { 1.0, 1, 1, 1, 1, 1 })]
    [InlineData("exponential", new[] { 1, 0.5, 0.25, 0.125, 0.0625, 0.03125 })]
    [InlineData("plateau", new[] { 1, 1, 1, 0.5, 0.5, 0.25 })]
    [InlineData("plateau decay-patience=3", new[] { 1, 1, 1, 1, 0.5, 0.5 })]
    [InlineData("exponential decay-floor=0.2", new[] { 1, 0.5, 0.25, 0.2, 0.2, 0.2 })]
    [InlineData("exponential decay-floor=3", new[] { 1.0, 1, 1, 1, 1, 1 })]
    public void The_step_size_decays_until_patience_runs_out(string decay, double[] rates)
    {
        // A constant is forecast exactly from the start, so no epoch improves on the first.
        var host = new ScriptedHost(_ => TrainingSignal.Checkpoint);
        var result = Tables.Wide(Tables.Rows(100, _ => 2)).Under()
            .Run(Network, $"epochs=50 patience=5 epoch-batches=1 learning-rate=1 decay={decay} decay-rate=0.5", host);
        Assert.Equal(6, result.Epochs);
        Assert.Equal(
            rates, host.Checkpoints.Select(bytes => Archive.Unpack<Progress>(bytes, "checkpoint", 1).Manifest.LearningRate));
    }

    [Theory]
    [InlineData("mae", 1)]
    [InlineData("corr", -1)]
    public void The_best_epoch_by_the_metric_is_kept(string metric, int sign)
    {
        var (ranked, host) = (new Problem(problem.Table, problem.Protocol with { Metric = metric }), new ScriptedHost());
        const string Jumpy = "patience=2 learning-rate=0.1 decay=none";
        var result = ranked.Run(Network, $"{Jumpy} epochs=60", host);
        var best = host.Epochs.MinBy(epoch => sign * epoch.Validation);
        Assert.Equal(best.Epoch + 2, result.Epochs);
        Assert.Equal(best.Validation, result.Validation[metric]);
        Assert.Equal(ranked.Run(Network, $"{Jumpy} epochs={best.Epoch}").FlatWeights(), result.FlatWeights());
    }

    [Fact]
    public void Mae_picks_the_epoch_where_the_metric_is_undefined()
    {
        var table = problem.Table.Change((_, _, row, value) => row is >= 144 and < 192 ? 5 : value);
        var (ranked, byMae) = (new Problem(table, problem.Protocol with { Metric = "rse" }), table.Under());
        var result = ranked.Run(Network, "epochs=4");
        Assert.Null(result.Validation["rse"]);
        Assert.Equal(byMae.Run(Network, "epochs=4").ModelFile, result.ModelFile);
    }

    [Fact]
    public void Resumed_only_to_finish_it_scores_its_best_epoch()
    {
        var (spec, host) =
            (problem.Spec(Network, "epochs=9 epoch-batches=3"), ScriptedHost.Signalling(TrainingSignal.Suspend, 7));
        problem.Run(spec, host);
        var result =
            problem.Run(spec with { Checkpoint = host.Checkpoints[0] }, ScriptedHost.Signalling(TrainingSignal.Finish, 0));
        Assert.Equal(2, result.Epochs);
        Assert.Equal(problem.Run(Network, "epochs=2 epoch-batches=3").FlatWeights(), result.FlatWeights());
    }

    [Fact]
    public void A_loss_that_turns_nan_fails_the_trial_with_its_reason() => Assert.Contains(
        "loss became NaN",
        Assert.Throws<TrialFailedException>(
            () => problem.Run(Network, "optimizer=sgd learning-rate=1e6 clip=0 loss=l2 batch=4")).Message);

    [Fact]
    public void A_device_that_is_not_there_is_an_error() => Assert.Contains(
        "no device 'cuda:99'",
        Assert.Throws<AlmanacException>(() => problem.Run(problem.Spec(Network) with { Device = "cuda:99" })).Message);

    [Fact]
    public void Dropout_keeps_the_mean_and_acts_only_in_training()
    {
        using var scope = NewDisposeScope();
        var (dropout, x) = (new Dropout(0.2), ones(10, 1001));
        var values = dropout.Forward(x, new TrainingPass(new Noise(1), 0)).data<float>().ToArray();
        Assert.Equal([0, 1.25f], values.Distinct().Order());
        Assert.Equal(1, values.Average(), 0.02);
        Assert.NotEqual(values[..1001], values[1001..2002]);
        Assert.Same(x, dropout.Forward(x, pass: null));
    }
}
