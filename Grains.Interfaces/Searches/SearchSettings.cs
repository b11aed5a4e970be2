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
    /// and has no budget unless given one. A single value such as "0.001..0.1" is a range, for the random and TPE samplers.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<ParameterValue>> Set { get; init; } =
        new Dictionary<string, IReadOnlyList<ParameterValue>>();

    /// <summary>Each model's paper grid has no budget unless given one, and <see cref="Set"/> then replaces or adds its axes.</summary>
    public GridChoice Grid { get; init; }

    /// <summary>By default: TPE for ranges; a grid with <see cref="Set"/>, <see cref="Models"/> or no budget; and else auto.</summary>
    public SamplerChoice? Sampler { get; init; }

    public PrunerChoice Pruner { get; init; }

    /// <summary>Mix the best trials into one more. By default, only where no models, values, trials or sampler are given.</summary>
    public bool? Ensemble { get; init; }

    /// <summary>Let the winner learn from all rows before it is served. By default, unless a grid is given.</summary>
    public bool? Refit { get; init; }

    /// <summary>The percentages of coming values that the intervals should hold.</summary>
    public IReadOnlyList<double> Levels { get; init; } = Series.Intervals.Levels.Usual;

    /// <summary>Let a series that has never been negative be forecast below zero.</summary>
    public bool AllowNegative { get; init; }

    /// <summary>Fit each trial under this many seeds, and rank by the mean. The first seed's model is served.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>Run no more than this many trials.</summary>
    public int? Trials { get; init; }

    /// <summary>
    /// How long the search may take, by the clock. One minute unless <see cref="Set"/> or <see cref="Trials"/> is given;
    /// <see cref="Timeout.InfiniteTimeSpan"/> for no limit.
    /// </summary>
    [System.Text.Json.Serialization.JsonConverter(typeof(Grains.Searches.BudgetText))]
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

public enum SamplerChoice
{
    /// <summary>The default plan, which spends a budget where it expects the most gain.</summary>
    Auto,
    Grid,
    Random,

    /// <summary>The tree-structured Parzen estimator, which looks near the trials that did well.</summary>
    Tpe,
}

public enum PrunerChoice
{
    None,

    /// <summary>Asynchronous successive halving: networks pause early, and only the best third go on each time.</summary>
    Asha,
}
