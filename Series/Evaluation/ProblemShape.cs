namespace Almanac.Series.Evaluation;

/// <summary>What a search needs to know of a problem to choose and size its trials, without the rows.</summary>
internal sealed record ProblemShape(Horizon Horizon)
{
    public int Groups { get; init; } = 1;

    public int Targets { get; init; } = 1;

    public int PastCovariates { get; init; }

    public int KnownCovariates { get; init; }

    /// <summary>The targets' training rows hold both zeros and ones, and nothing else. Forecasts are then probabilities.</summary>
    public bool HasBinaryTargets { get; init; }

    /// <summary>The training rows of the longest group.</summary>
    public int TrainingRows { get; init; }

    /// <summary>The training rows of all groups together.</summary>
    public long TotalTrainingRows { get; init; }

    /// <summary>Seasonal periods in rows, shortest first, found from the training rows.</summary>
    public IReadOnlyList<int> Periods { get; init; } = [];
}
