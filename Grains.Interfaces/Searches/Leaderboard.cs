namespace Almanac;

/// <summary>Ended trials that were scored on the same origins, best validation score first unless asked otherwise.</summary>
public sealed record Leaderboard
{
    public required string Dataset { get; init; }

    /// <summary>The search asked for, or the dataset's newest.</summary>
    public required string Search { get; init; }

    public required SearchSetup Setup { get; init; }

    /// <summary>The winner: the leader on validation, or the baseline that it could not be told from. Null on later pages.</summary>
    public TrialInfo? Best { get; init; }

    /// <summary>How the winner was chosen and refitted.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The naive model with the best validation score, which gains are measured against.</summary>
    public TrialInfo? Baseline { get; init; }

    /// <summary>The leader against the runner-up. Null on later pages, and with too few or no differences to test.</summary>
    public Comparison? Comparison { get; init; }

    public required IReadOnlyList<TrialInfo> Rows { get; init; }

    /// <summary>All rows, on this page or not.</summary>
    public required int Total { get; init; }
}

/// <summary>A paired test on the test part, which allows for overlapping forecasts. It chooses nothing.</summary>
/// <param name="PValue">Two-sided: the chance of so large a difference between equally accurate models.</param>
/// <param name="LeaderIsBetter">Whether the difference is in the leader's favour.</param>
public sealed record Comparison(double PValue, bool LeaderIsBetter);

public sealed record LeaderboardQuery
{
    internal const int MaxLimit = 10_000, MaxLimitBySteps = 100;

    /// <summary>Just this search. By default, the newest search and all others with its data, horizon, split and metric.</summary>
    public string? Search { get; init; }

    /// <summary>Give every row its errors by step. Pages then hold at most 100 rows.</summary>
    public bool BySteps { get; init; }

    /// <summary>It changes neither the winner nor the comparison.</summary>
    public LeaderboardOrder Order { get; init; }

    /// <summary>The worst, the largest or the last first.</summary>
    public bool Descending { get; init; }

    public int Offset { get; init; }

    /// <summary>From 1 to 10,000.</summary>
    public int Limit { get; init; } = 1000;
}

/// <summary>What a leaderboard's rows are sorted by.</summary>
public enum LeaderboardOrder
{
    /// <summary>The best score by the ranking metric first.</summary>
    Validation,

    /// <inheritdoc cref="Validation"/>
    Test,
    Model,
    Epochs,
    Seconds,

    /// <summary>As the trials were started.</summary>
    Number,
}
