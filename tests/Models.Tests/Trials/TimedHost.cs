using Almanac.Models.Training;

namespace Almanac.Models.Tests;

/// <summary>A host with a budget, on a clock that goes on by a second whenever it is read.</summary>
internal sealed class TimedHost(double seconds) : ITrialHost
{
    public double SecondsLeft => seconds--;

    public double Grace { get; init; } = double.PositiveInfinity;

    public List<double> Expected { get; } = [];

    public int Epochs { get; private set; }

    /// <summary>Takes the polls so far, and gives the seconds that are then left, or null to leave the clock alone.</summary>
    public Func<int, double?> Jump { get; init; } = _ => null;

    public int Polls { get; private set; }

    public TrainingSignal LastSignal { get; private set; }

    public void ExpectScoring(double seconds) => Expected.Add(seconds);

    public TrainingSignal Poll()
    {
        seconds = Jump(Polls++) ?? seconds;
        return LastSignal = seconds <= Expected.LastOrDefault() ? TrainingSignal.Finish : TrainingSignal.Continue;
    }

    public void EpochEnded(int epoch, double trainingLoss, double? validation) => Epochs = epoch;

    public void SaveCheckpoint(byte[] checkpoint) => throw new InvalidOperationException("No checkpoint was asked for.");
}
