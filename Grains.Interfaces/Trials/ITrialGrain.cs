using Almanac.Grains.Scheduling;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Trials;

/// <summary>Owns one trial's attempts, lease and result. The key is its number and its search's number.</summary>
[Alias("trial")]
internal interface ITrialGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>Begins an attempt, creating the trial from <paramref name="trial"/> if need be. Null unless it was idle.</summary>
    Task<TrialRecord?> Lease(TrialRecord trial, SlotAddress slot);

    /// <summary>From the slot: keeps the lease, and learns what the search wants of it.</summary>
    Task<Directive> Renew(int attempt, TrialProgress progress);

    /// <summary>From the slot: records where a later attempt can start.</summary>
    Task SaveCheckpoint(int attempt, string checkpoint, TrialProgress progress);

    /// <summary>From the search: passes on its wish, and takes back the lease if it has lapsed.</summary>
    Task<TrialRecord> Direct(Directive directive);

    /// <summary>From the slot. A stale or repeated report changes nothing.</summary>
    Task<TrialRecord> End(TrialReport report);

    /// <summary>From the search: ends a trial that has not ended, as cancelled or pruned.</summary>
    Task<TrialRecord> Stop(TrialState state, string? reason, TrialScores? scores);

    /// <summary>As its slot last told it, which is stored only with a checkpoint.</summary>
    Task<TrialProgress> Progress();

    Task DropWeights();
}

internal enum Directive
{
    Continue,

    /// <summary>Checkpoint and hand the trial back.</summary>
    Suspend,

    /// <summary>The trial is cancelled or the lease is void: stop, with no checkpoint.</summary>
    Abandon,
}

/// <summary>All that a slot needs to run one attempt.</summary>
internal sealed record Lease(TrialRecord Trial, string Snapshot, Protocol Protocol, int Repeats, IReadOnlyList<double> Levels)
{
    /// <summary>The time that the budget leaves it; the trainer keeps to this by its own clock.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>How far past that time it may run before the search stops it. Null if the search never would.</summary>
    public double? Grace { get; init; }

    /// <summary>A trial that does worse need not store its weights.</summary>
    public double? LossToBeat { get; init; }

    /// <summary>The epoch after which it is to pause.</summary>
    public int? PauseAfter { get; init; }
}

internal enum Ending
{
    Done,

    /// <summary>The configuration does not work.</summary>
    Failed,

    /// <summary>Handed back through no fault of its own.</summary>
    Suspended,

    /// <summary>It has reached the epoch of its lease.</summary>
    Paused,
    Crashed,
    OutOfMemory,

    /// <summary>It could not have been scored within the budget.</summary>
    OutOfTime,
}

internal sealed record TrialReport(int Number, int Attempt, Ending Ending, TrialProgress Progress)
{
    public TrialScores? Scores { get; init; }

    public string? Weights { get; init; }

    public string? Reason { get; init; }

    public string? Method { get; init; }
}
