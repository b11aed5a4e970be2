using Almanac.Models.Files;

namespace Almanac.Models.Training;

/// <summary>Follows the host's signals for a fit that has no state worth saving: resumed, it starts again.</summary>
internal sealed class ClosedFormWatch(ITrialHost host)
{
    private TrainingSignal signal;

    public bool Suspended => signal == TrainingSignal.Suspend;

    /// <summary>False from the first signal to stop onwards.</summary>
    public bool Proceed()
    {
        if (signal is TrainingSignal.Continue or TrainingSignal.Checkpoint)
        {
            signal = host.Poll();
            if (signal is TrainingSignal.Checkpoint or TrainingSignal.Suspend)
            {
                host.SaveCheckpoint(Archive.Pack(new Restart(Progress.NewestVersion), new Dictionary<string, StoredArray>()));
            }
        }

        return signal is TrainingSignal.Continue or TrainingSignal.Checkpoint;
    }

    private sealed record Restart(int FormatVersion) : IManifest;
}
