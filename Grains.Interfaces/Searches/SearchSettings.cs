namespace Almanac;

/// <summary>What to search for, and how.</summary>
public sealed record SearchSettings
{
    /// <summary>Forecast steps 1 to this.</summary>
    public required int Horizon { get; init; }

    /// <summary>Forecast only the last step of the horizon.</summary>
    public bool LastStepOnly { get; init; }

    /// <summary>Where validation and test begin, as fractions ("0.6,0.8"), row numbers or times. By default, to suit the data.</summary>
    public string? Split { get; init; }

    /// <summary>A column that holds train, validation or test for each row, in place of <see cref="Split"/>.</summary>
    public string? SplitColumn { get; init; }

    /// <summary>
    /// The rows that a group must have had before its forecasts are scored. By default one, or with
    /// <see cref="SplitColumn"/> the longest window in <see cref="Set"/>.
    /// </summary>
    public int? WarmUp { get; init; }

    /// <summary>Rows between scored origins. By default, to suit the data.</summary>
    public int? Stride { get; init; }

    /// <summary>By default, as given when the dataset was uploaded.</summary>
    public Fill? Fill { get; init; }

    /// <summary>The metric to rank by; "mase" by default, and "nll" for 0/1 targets.</summary>
    public string? Metric { get; init; }

    public ScoreScale ScoreScale { get; init; }

    /// <summary>The models to try; by default, all but those kept for comparison with the papers.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    /// <summary>
    /// Grid values by "parameter" or "model.parameter". With any set, the search is the full grid over just these keys,
    /// and has no budget unless given one.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<ParameterValue>> Set { get; init; } =
        new Dictionary<string, IReadOnlyList<ParameterValue>>();

    /// <summary>Each model's paper grid has no budget unless given one, and <see cref="Set"/> then replaces or adds its axes.</summary>
    public GridChoice Grid { get; init; }

    /// <summary>Fit each trial under this many seeds, and rank by the mean. The first seed's model is served.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>Run no more than this many trials.</summary>
    public int? Trials { get; init; }

    /// <summary>
    /// How long trials may run, by the clock. One minute unless <see cref="Set"/> or <see cref="Trials"/> is given;
    /// <see cref="Timeout.InfiniteTimeSpan"/> for no limit.
    /// </summary>
    public TimeSpan? Budget { get; init; }

    public int Seed { get; init; }

    /// <summary>Hold no more than this many slots at a time.</summary>
    public int? Slots { get; init; }

    /// <summary>Free slots go to the highest priority first, and are shared evenly within one.</summary>
    public int Priority { get; init; }

    /// <summary>Where networks are trained.</summary>
    public DeviceChoice Device { get; init; }

    /// <summary>Carry on with an unfinished search of the same data and settings, if there is one.</summary>
    public bool Resume { get; init; }

    /// <summary>Run only while someone watches the search; otherwise it rests at its checkpoints.</summary>
    public bool PauseWhenUnwatched { get; init; }

    /// <summary>Submissions to one dataset with the same id start one search. The SDK makes one up for its own retries.</summary>
    public string? RequestId { get; init; }
}

public enum DeviceChoice
{
    /// <summary>A GPU when one is free, else a CPU.</summary>
    Auto,
    Cpu,
    Cuda,
}

public enum GridChoice
{
    Default,
    Paper,
}
