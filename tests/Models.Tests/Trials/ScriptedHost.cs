using Almanac.Models.Training;

namespace Almanac.Models.Tests;

/// <param name="script">The answer to each poll, counted from 0.</param>
internal sealed class ScriptedHost(Func<int, TrainingSignal> script = null) : ITrialHost
{
    public int Polls { get; private set; }

    public List<(int Epoch, double Loss, double? Validation)> Epochs { get; } = [];

    public List<byte[]> Checkpoints { get; } = [];

    public static ScriptedHost Signalling(TrainingSignal signal, int atPoll) =>
        new(poll => poll == atPoll ? signal : TrainingSignal.Continue);

    public TrainingSignal Poll() => (script ?? (_ => TrainingSignal.Continue))(Polls++);

    public void EpochEnded(int epoch, double trainingLoss, double? validation) => Epochs.Add((epoch, trainingLoss, validation));

    public void SaveCheckpoint(byte[] checkpoint) => Checkpoints.Add(checkpoint);
}
