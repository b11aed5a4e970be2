using System.Text.Json.Serialization;

namespace Almanac;

public enum TrialState
{
    Waiting,
    Running,
    Done,
    Failed,
    Cancelled,

    /// <summary>Resting at a checkpoint until the pruner decides whether it goes on.</summary>
    Paused,

    /// <summary>Stopped by the pruner. It has a validation score by the ranking metric, and no others.</summary>
    Pruned,
}

/// <summary>One trial: a row of a leaderboard.</summary>
public sealed record TrialInfo
{
    public required string Model { get; init; }

    /// <summary>Every parameter's value, defaults included.</summary>
    public required IReadOnlyDictionary<string, ParameterValue> Parameters { get; init; }

    /// <summary>The parameters that the search set, such as "hidden=50 window=168".</summary>
    public required string Label { get; init; }

    public required TrialState State { get; init; }

    public int Epochs { get; init; }

    public double Seconds { get; init; }

    /// <summary>Scores by metric, null where one is undefined. These choose everything.</summary>
    public required IReadOnlyDictionary<string, double?> Validation { get; init; }

    /// <summary>Scores by metric, and the share of values inside each interval as coverage80 and so on. These choose nothing.</summary>
    public required IReadOnlyDictionary<string, double?> Test { get; init; }

    /// <summary>With repeats, the scores are means over seeds, and this is their spread.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeedDeviation? Deviation { get; init; }

    /// <summary>Test errors by forecast step: for a leaderboard's best row, and for the others when asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<StepErrors>? Steps { get; init; }

    /// <summary>An ensemble's members, the largest share first.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<EnsembleMember>? Members { get; init; }

    /// <summary>Against the leaderboard's baseline, by the ranking metric.</summary>
    public Gain? Gain { get; init; }

    /// <summary>Why the trial failed, or was stopped.</summary>
    public string? Reason { get; init; }

    public required string Search { get; init; }

    public required int Number { get; init; }

    /// <summary>How many times the trial was started or resumed.</summary>
    public int Attempts { get; init; }
}

/// <summary>How much better than the baseline a score is, as a share of the baseline's: 0.2 is a fifth less error.</summary>
public sealed record Gain(double? Validation, double? Test);

/// <param name="Number">Of the trial, in the ensemble's search.</param>
/// <param name="Share">Its weight in the mean. Where series have shares of their own, this is their mean.</param>
public sealed record EnsembleMember(int Number, string Model, string Label, double Share);
