using Almanac.Models.Kernels;
using Almanac.Models.Training;

namespace Almanac.Models.Tests;

public class FusedTrainingTests
{
    [Theory]
    [InlineData("lstnet-skip", "dropout=0.2")]
    [InlineData("lstnet-skip", "activation=tanh loss=l2 optimizer=sgd clip=0.1")]
    [InlineData("lstnet-attn", "hidden=19 loss=l2")]
    public void Training_reaches_the_scores_of_the_plain_path(string model, string settings)
    {
        var problem = Tables.Shops().Under(fill: Fill.Linear);
        (TrialResult Result, double[] Losses) Train(VectorWidth width)
        {
            using var forced = KernelChoice.Force(width);
            var host = new ScriptedHost();
            return (problem.Run(model, $"epochs=5 {settings}", host), [.. host.Epochs.Select(epoch => epoch.Loss)]);
        }

        var plain = Train(VectorWidth.None);
        Assert.True(plain.Losses[^1] < plain.Losses[0]);
        foreach (var fused in Paths.Widths.Select(Train))
        {
            Trials.AssertClose(plain.Losses, fused.Losses, 1e-4);
            Trials.AssertClose([plain.Result.Test["mae"].Value], [fused.Result.Test["mae"].Value], 1e-3);

            // Other roundings show that another path was taken.
            Assert.NotEqual(plain.Result.ModelFile, fused.Result.ModelFile);
        }
    }

    [Theory]
    [InlineData(false, 1.75, new[] { -0.5, 0, 0, 0.5 })]
    [InlineData(true, 3.625, new[] { -1, 0, 0, 2.5 })]
    public void The_loss_skips_masked_truths_and_keeps_a_NaN_forecast(bool squared, double loss, double[] slopes)
    {
        float[] truths = [2, float.NaN, 3, 1.5f], gradients = new float[4];
        Assert.Equal(loss, Descent.Loss([1, 2, 3, 4], truths, squared, 0.5f, gradients));
        Trials.AssertClose(slopes, [.. gradients], 0);
        Assert.Equal(double.NaN, Descent.Loss([float.NaN, 2, 3, 4], truths, squared, 0.5f, gradients));
    }

    [Fact]
    public void The_setting_is_on_or_off()
    {
        Assert.Equal(VectorWidth.None, KernelChoice.Read("off"));
        Assert.Equal(KernelChoice.Widest, KernelChoice.Read(null));
        Assert.Contains("'of'", Assert.Throws<AlmanacException>(() => KernelChoice.Read("of")).Message);
    }

    [Theory]
    [MemberData(nameof(ConformanceTests.Networks), MemberType = typeof(ConformanceTests))]
    public async Task Forecasts_from_many_threads_are_the_same_while_the_collector_runs(string model)
    {
        const int Collections = 60;
        var table = Tables.Shops();
        var result = table.Under().Run(model, "epochs=1 epoch-batches=1");
        var expected = result.Forecast(table);
        using var predictor = ModelFile.Load(result.ModelFile);
        using var underWay = new AutoResetEvent(false);

        // A native handle that nothing keeps alive is freed by its finalizer, so those must run in the midst of forecasts too.
        var collector = OnOwnThread(() =>
        {
            for (var i = 0; i < Collections && underWay.WaitOne(TimeSpan.FromMinutes(1)); i++)
            {
                GC.Collect(1);
                GC.WaitForPendingFinalizers();
            }
        });
        await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => OnOwnThread(() =>
        {
            do
            {
                underWay.Set();
                Assert.Equal(expected, predictor.Forecast(table));
            }
            while (!collector.IsCompleted);
        })));

        static Task OnOwnThread(Action work) =>
            Task.Factory.StartNew(work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }
}
