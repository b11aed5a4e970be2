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

    /// <summary>The trials that an ensemble is chosen from, or the one that a refit starts from.</summary>
    public IReadOnlyList<TrialInput> Inputs { get; init; } = [];

    /// <summary>The seconds that it may take, where the plan limits them.</summary>
    public double? Allowance { get; init; }

    public TrialState State { get; init; }

    /// <summary>When it was first leased.</summary>
    public DateTimeOffset? StartedAt { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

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

    /// <summary>The hash of the model file, while this trial may yet win or join an ensemble.</summary>
    public string? Weights { get; init; }

    public string? Reason { get; init; }

    /// <summary>How a refit was done.</summary>
    public string? Method { get; init; }

    [JsonIgnore]
    public bool HasEnded => State is not (TrialState.Waiting or TrialState.Running or TrialState.Paused);

    /// <summary>A refit is leased and retried like a trial, but has a negative number and is on no leaderboard.</summary>
    [JsonIgnore]
    public bool IsRefit => Number < 0;

    /// <summary>Lower ranks first. The earlier trial, which is the simpler model, wins a tie.</summary>
    [JsonIgnore]
    public (double Loss, int Number) Rank => (Scores?.Loss ?? double.MaxValue, Number);

    public static int RefitNumber(int trial) => -1 - trial;

    /// <summary>Of a trial that is done and has its weights.</summary>
    public TrialInput AsInput() => new(Number, Model, Label, Weights!, Scores!.Epochs, Progress.Seconds);

    public TrialRecord Refit() => new()
    {
        Search = Search,
        Number = RefitNumber(Number),
        Model = Model,
        Parameters = Parameters,
        Label = Label,
        Seed = Seed,
        Accumulation = Accumulation,
        Inputs = [AsInput()],
    };

    public TrialInfo Describe() => new()
    {
        Model = Model,
        Parameters = Parameters,
        Label = Scores?.Members is { } members
            ? string.Join(" + ", members.GroupBy(member => member.Model, member => member.Share).OrderByDescending(model => model.Sum())
                .Select(model => FormattableString.Invariant($"{model.Sum():0.00} {model.Key}")))
            : Label,
        Members = Scores?.Members?.OrderByDescending(member => member.Share).ToList(),
        State = State,
        Epochs = Scores?.Epochs ?? Progress.Epochs,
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
internal sealed record TrialProgress(IReadOnlyList<EpochScore> Curve, double Seconds)
{
    [JsonIgnore]
    public int Epochs => Curve is [.., var last] ? last.Epoch : 0;

    /// <summary>The best validation score within so many epochs, as a trial that stops there reports it. Null without one.</summary>
    public TrialScores? Best(string metric, int epochs = int.MaxValue)
    {
        var score = Curve.Where(point => point.Epoch <= epochs).MinBy(point => Metrics.Loss(metric, point.Validation))?.Validation;
        var validation = new Dictionary<string, double?> { [metric] = score };
        return score is null ? null : new(validation, ReadOnlyDictionary<string, double?>.Empty, Metrics.Loss(metric, score), Epochs);
    }
}

/// <param name="Weights">The hash of its model file.</param>
internal sealed record TrialInput(int Number, string Model, string Label, string Weights, int Epochs, double Seconds)
{
    public EnsembleMember As(double share) => new(Number, Model, Label, share);
}

/// <param name="Epoch">Counted from 1.</param>
internal sealed record EpochScore(int Epoch, double? TrainingLoss, double? Validation);

/// <param name="Loss">The validation score by the search's metric, turned so that lower is better.</param>
internal sealed record TrialScores(
    IReadOnlyDictionary<string, double?> Validation,
    IReadOnlyDictionary<string, double?> Test,
    double? Loss,
    int Epochs)
{
    /// <summary>As <see cref="Loss"/>, on the test part. It sorts a leaderboard's rows, and chooses nothing.</summary>
    public double? TestLoss { get; init; }

    public ErrorBreakdown? Breakdown { get; init; }

    public SeedDeviation? Deviation { get; init; }

    /// <summary>Its time ran out before it had finished learning.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>The mean loss in each stretch of the validation part, to tell a gain from chance.</summary>
    public IReadOnlyList<double?> ValidationSpans { get; init; } = [];

    /// <summary>An ensemble's, in the order of its model file.</summary>
    public IReadOnlyList<EnsembleMember>? Members { get; init; }
}
