namespace Almanac;

public enum SearchState
{
    Running,

    /// <summary>Unfinished, and resting until it is watched again.</summary>
    Paused,
    Done,

    /// <summary>No trial gave a result.</summary>
    Failed,
    Cancelled,
}

/// <summary>A search at one moment.</summary>
public sealed record SearchStatus
{
    public required string Id { get; init; }

    public required string Dataset { get; init; }

    public required SearchState State { get; init; }

    public required SearchSetup Setup { get; init; }

    public required TrialCounts Trials { get; init; }

    /// <summary>When it was submitted. Resuming keeps this.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>Null until it has ended.</summary>
    public DateTimeOffset? EndedAt { get; init; }

    /// <summary>Time on the clock during which a trial was running: what the budget limits.</summary>
    public double Seconds { get; init; }

    /// <summary>The best finished trial by validation score; once the search has ended, its winner.</summary>
    public TrialInfo? Best { get; init; }

    /// <summary>Some of the trials that are running, each with its latest validation score.</summary>
    public IReadOnlyList<TrialInfo> Running { get; init; } = [];

    /// <summary>The trials are over, and the winner is learning from the newest rows.</summary>
    public bool Refitting { get; init; }

    /// <summary>The search runs whether or not anyone watches it.</summary>
    public bool Detached { get; init; }

    /// <summary>Why trials are waiting, or why the search failed.</summary>
    public string? Reason { get; init; }

    [System.Text.Json.Serialization.JsonIgnore]
    public bool HasEnded => State is not (SearchState.Running or SearchState.Paused);
}

/// <param name="Planned">The trials started and still intended. A budget may end the search before the waiting ones start.</param>
public sealed record TrialCounts(int Planned, int Waiting, int Running, int Done, int Failed, int Cancelled)
{
    public int Paused { get; init; }

    public int Pruned { get; init; }
}

/// <summary>How a search scores its trials, with every default filled in.</summary>
public sealed record SearchSetup
{
    public required int Horizon { get; init; }

    public bool LastStepOnly { get; init; }

    public required string Metric { get; init; }

    public ScoreScale ScoreScale { get; init; }

    /// <summary>Rows of the part, over all groups.</summary>
    public long TrainingRows { get; init; }

    public long ValidationRows { get; init; }

    public long TestRows { get; init; }

    /// <summary>When the part begins in the longest group, if the data has times.</summary>
    public Timestamp? ValidationStart { get; init; }

    public Timestamp? TestStart { get; init; }

    public int Stride { get; init; }

    public IReadOnlyList<int> Periods { get; init; } = [];

    public SamplerChoice Sampler { get; init; }

    public PrunerChoice Pruner { get; init; }

    /// <summary>Those of the intervals, in rising order.</summary>
    public IReadOnlyList<double> Levels { get; init; } = [];

    public double? BudgetSeconds { get; init; }

    public long DataVersion { get; init; }

    /// <summary>What was left out of the plan, and why.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <param name="Resumed">An unfinished search was carried on with.</param>
public sealed record StartedSearch(SearchStatus Search, bool Resumed)
{
    /// <summary>How the file was read, when the search came with one.</summary>
    public FileReport? File { get; init; }
}
