using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Searches;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Trials;

internal sealed record TrialRecord
{
    public required long Search { get; init; }

    public required int Number { get; init; }

    public long Revision { get; init; }

    public required string Model { get; init; }

    public required IReadOnlyDictionary<string, ParameterValue> Parameters { get; init; }

    public required string Label { get; init; }

    public required int Seed { get; init; }

    public TrialState State { get; init; }

    /// <summary>Rises with every lease. A report that carries another number is stale.</summary>
    public int Attempt { get; init; }

    /// <summary>Attempts that ended with the death of their trainer process.</summary>
    public int Crashes { get; init; }

    /// <summary>The silo of the last such attempt.</summary>
    public string? CrashedOn { get; init; }

    /// <summary>The pieces that a batch is taken in; doubled each time memory runs out.</summary>
    public int Accumulation { get; init; } = 1;

    public SlotAddress? Holder { get; init; }

    public string? Checkpoint { get; init; }

    public TrialProgress Progress { get; init; } = new([], 0);

    public TrialScores? Scores { get; init; }

    /// <summary>The hash of the model file, while this trial is the best of its search.</summary>
    public string? Weights { get; init; }

    public string? Reason { get; init; }

    [JsonIgnore]
    public bool HasEnded => State is not (TrialState.Waiting or TrialState.Running);

    /// <summary>Lower ranks first. The earlier trial, which is the simpler model, wins a tie.</summary>
    [JsonIgnore]
    public (double Loss, int Number) Rank => (Scores?.Loss ?? double.MaxValue, Number);

    public TrialInfo Describe() => new()
    {
        Model = Model,
        Parameters = Parameters,
        Label = Label,
        State = State,
        Epochs = Scores?.Epochs ?? (Progress.Curve is [.., var last] ? last.Epoch : 0),
        Seconds = Math.Round(Progress.Seconds, 3),
        Validation = Scores?.Validation ?? ReadOnlyDictionary<string, double?>.Empty,
        Test = Scores?.Test ?? ReadOnlyDictionary<string, double?>.Empty,
        Deviation = Scores?.Deviation,
        Reason = Reason,
        Search = SearchId.Format(Search),
        Number = Number,
        Attempts = Attempt,
    };
}

/// <param name="Curve">One point an epoch, thinned in a long run. The newest epoch is always there.</param>
internal sealed record TrialProgress(IReadOnlyList<EpochScore> Curve, double Seconds);

/// <param name="Epoch">Counted from 1.</param>
internal sealed record EpochScore(int Epoch, double? TrainingLoss, double? Validation);

/// <param name="Loss">The validation score by the search's metric, turned so that lower is better.</param>
internal sealed record TrialScores(
    IReadOnlyDictionary<string, double?> Validation,
    IReadOnlyDictionary<string, double?> Test,
    double? Loss,
    int Epochs)
{
    public ErrorBreakdown? Breakdown { get; init; }

    public SeedDeviation? Deviation { get; init; }
}
