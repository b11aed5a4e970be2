using Almanac.Series.Seasons;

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

    /// <summary>The calendar's cycles, and the periods that it does not name.</summary>
    public IReadOnlyList<Cycle> Cycles { get; init; } = [];

    /// <summary>No target is negative in the training rows, so a log scale may suit them.</summary>
    public bool IsNeverNegative { get; init; }

    /// <summary>What trials are ranked by, and so which loss suits them.</summary>
    public string Metric { get; init; } = Metrics.Mase;

    /// <summary>About how many independent forecasts of each target the validation part holds, over all groups.</summary>
    public double ValidationHorizons { get; init; }

    /// <summary>The origins on which a trial is scored, in the validation and test parts together.</summary>
    public long ScoredOrigins { get; init; }
}
