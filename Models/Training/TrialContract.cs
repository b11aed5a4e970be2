using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Training;

/// <summary>One trial to run.</summary>
/// <param name="Configuration">Complete: every parameter has a value.</param>
internal sealed record TrialSpec(string Model, Configuration Configuration, int Seed)
{
    /// <summary>"cpu", or a CUDA device such as "cuda:0".</summary>
    public string Device { get; init; } = "cpu";

    /// <summary>Each batch is taken in this many pieces, with gradients accumulated, to fit a smaller memory.</summary>
    public int Accumulation { get; init; } = 1;

    /// <summary>Trains a network in float64, which shows up any tensor that was not made like its input.</summary>
    public bool DoublePrecision { get; init; }

    /// <summary>Those of its intervals, in rising order.</summary>
    public IReadOnlyList<double> Levels { get; init; } = Series.Intervals.Levels.Usual;

    /// <summary>Where an earlier attempt stopped.</summary>
    public byte[]? Checkpoint { get; init; }
}

internal enum TrainingSignal
{
    Continue,

    /// <summary>Hand over a checkpoint, then continue.</summary>
    Checkpoint,

    /// <summary>Hand over a checkpoint, then stop without a result.</summary>
    Suspend,

    /// <summary>Time is up: keep the best epoch so far and score it.</summary>
    Finish,
}

/// <summary>The side of a running trial that has the clock and the storage.</summary>
internal interface ITrialHost
{
    /// <summary>Until the trial must have ended, scoring included; infinite without a budget.</summary>
    double SecondsLeft => double.PositiveInfinity;

    /// <summary>How far past <see cref="SecondsLeft"/> the trial may run before it is stopped, and lost.</summary>
    double Grace => double.PositiveInfinity;

    /// <summary>Says how long scoring will take, so that <see cref="TrainingSignal.Finish"/> comes that much sooner.</summary>
    void ExpectScoring(double seconds)
    {
    }

    /// <summary>Asked before every batch. May throw <see cref="OperationCanceledException"/> to abandon the trial.</summary>
    TrainingSignal Poll();

    /// <param name="epoch">Counted from 1.</param>
    /// <param name="validation">The score by the problem's metric.</param>
    void EpochEnded(int epoch, double trainingLoss, double? validation);

    void SaveCheckpoint(byte[] checkpoint);
}

internal sealed record TrialResult(
    IReadOnlyDictionary<string, double?> Validation,
    IReadOnlyDictionary<string, double?> Test,
    ErrorBreakdown Breakdown,
    int Epochs,
    byte[] ModelFile)
{
    /// <summary>Set when the scores are means over seeds.</summary>
    public SeedDeviation? Deviation { get; init; }

    /// <summary>As <see cref="ErrorBreakdown.Spans"/>, but of the validation part.</summary>
    public IReadOnlyList<double?> ValidationSpans { get; init; } = [];

    /// <summary>An ensemble's, in the order of its model file.</summary>
    public IReadOnlyList<MemberShare> Members { get; init; } = [];
}

/// <param name="Candidate">A position among the files that the ensemble was chosen from.</param>
internal sealed record MemberShare(int Candidate, double Share);

/// <summary>The configuration does not work on this data: it diverged, or does not fit. Running it again would not help.</summary>
internal sealed class TrialFailedException(string reason, Exception? innerException = null) : Exception(reason, innerException);

/// <summary>The trial cannot be scored within the budget.</summary>
internal sealed class OutOfTimeException(string reason) : Exception(reason);
