using Almanac.Models.Training;
using Almanac.Series.Tables;
using TorchSharp;

namespace Almanac.Models.Tests;

public class NetworkRefitTests
{
    private const string Settings = "window=4 hidden=16 epochs=20 learning-rate=0.02 dropout=0 weight-decay=0 calendar=false";

    private const string Brief = "window=4 blocks=1 batch=8 epochs=1 learning-rate=0.05 weight-decay=0 calendar=false scaler=z-score";

    /// <summary>Zero through the training rows, and then -1 and 1 in turn.</summary>
    private static Table Waking { get; } = Tables.Wide(Tables.Rows(400, row => row < 240 ? 0 : row % 2 * 2 - 1));

    /// <summary>Less than rehearsing and training afresh would take, and more than is ever used up.</summary>
    private static ITrialHost Hurried => new HurriedHost();

    [Theory]
    [InlineData("nhits")]
    [InlineData("lstnet-skip")]
    public void A_change_in_the_newest_rows_shows_in_the_refitted_network(string model)
    {
        // In the test rows the price works the other way. It is 1 in the row to be forecast.
        var table = Priced(row => row < 320 ? 1 : -3);
        var refits = new Refits(table.Under(horizon: 1), model, $"{Settings} loss=l2 batch=8");
        var tuned = refits.Run(Hurried);
        Assert.Equal("fine-tune", tuned.Method);
        Assert.InRange(refits.Scored.Forecast(table)[0], 0.5, 1.5);
        Assert.InRange(tuned.Forecast(table)[0], -3, 0);
    }

    [Fact]
    public void With_time_to_spare_the_rehearsal_chooses()
    {
        // Fine-tuning keeps the scored transform, by which a series that never moved in training repeats its last value.
        var afresh = new Refits(Waking.Under(horizon: 1), "nhits", Brief).Run();
        Assert.Equal("refit", afresh.Method);
        Assert.InRange(afresh.Forecast(Waking)[0], -1.3, -0.2);

        // Where the scored network took two steps, fine-tuning's forty gain more than two afresh.
        Assert.Equal("fine-tune", new Refits(Tables.Waves().Under(), "gru", "epochs=1 epoch-batches=2 learning-rate=0.05").Run().Method);
    }

    [Fact]
    public void Told_to_finish_at_once_it_does_not_claim_to_have_learned()
    {
        var refits = new Refits(Tables.Shops().Under(), "patchtst");
        Assert.Throws<TrialFailedException>(() => refits.Run(ScriptedHost.Signalling(TrainingSignal.Finish, 0)));
    }

    [Fact]
    public void Stopped_at_any_stage_it_leaks_nothing_and_never_serves_a_half_trained_network()
    {
        var before = DisposeScopeManager.Statistics.ThreadTotalLiveCount;
        var refits = new Refits(Waking.Under(horizon: 1), "nhits", Brief);
        var (whole, tuned) = (new ScriptedHost(), refits.Run(Hurried));
        Assert.Equal("refit", refits.Run(whole).Method);
        foreach (var poll in new[] { 50, whole.Polls - 40, whole.Polls - 1 })
        {
            Assert.Equal(tuned.ModelFile, refits.Run(ScriptedHost.Signalling(TrainingSignal.Finish, poll)).ModelFile);
            Assert.Null(refits.Run(ScriptedHost.Signalling(TrainingSignal.Suspend, poll)));
        }

        Assert.Equal(before, DisposeScopeManager.Statistics.ThreadTotalLiveCount);
    }

    /// <summary>400 rows of sales that follow a known price, and one more of the price alone.</summary>
    private static Table Priced(Func<int, double> effect)
    {
        var random = new Random(3);
        var price = Tables.Rows(401, row => row == 400 ? 1 : 2 * random.NextDouble() - 1);
        var sales = Tables.Rows(401, row => row == 400 ? double.NaN : effect(row) * price[row] + 0.02 * random.NextDouble());
        return Tables.Of([Tables.Number("sales"), Tables.Number("price", ColumnRole.Known)], new SeriesGroup(null, 0, [sales, price]));
    }

    private sealed class HurriedHost : ITrialHost
    {
        public double SecondsLeft => 0.5;

        public TrainingSignal Poll() => TrainingSignal.Continue;

        public void EpochEnded(int epoch, double trainingLoss, double? validation) => Assert.Fail("A refit has no epochs.");

        public void SaveCheckpoint(byte[] checkpoint) => Assert.Fail("No checkpoint was asked for.");
    }
}
