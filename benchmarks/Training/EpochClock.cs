using System.Diagnostics;
using Almanac.Models.Training;

namespace Almanac.Benchmarks.Training;

/// <summary>Times each epoch of a trial, from its first batch to the end of its validation.</summary>
internal sealed class EpochClock : ITrialHost
{
    private readonly Stopwatch watch = new();

    public List<double> Seconds { get; } = [];

    public TrainingSignal Poll()
    {
        watch.Start();
        return TrainingSignal.Continue;
    }

    public void EpochEnded(int epoch, double trainingLoss, double? validation)
    {
        Seconds.Add(watch.Elapsed.TotalSeconds);
        watch.Reset();
    }

    public void SaveCheckpoint(byte[] checkpoint)
    {
    }
}
