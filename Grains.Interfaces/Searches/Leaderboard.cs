namespace Almanac;

/// <summary>Ended trials that were scored on the same origins, best validation score first.</summary>
public sealed record Leaderboard
{
    public required string Dataset { get; init; }

    /// <summary>The search asked for, or the dataset's newest.</summary>
    public required string Search { get; init; }

    public required SearchSetup Setup { get; init; }

    /// <summary>The naive model with the best validation score, which gains are measured against.</summary>
    public TrialInfo? Baseline { get; init; }

    public required IReadOnlyList<TrialInfo> Rows { get; init; }

    /// <summary>All rows, on this page or not.</summary>
    public required int Total { get; init; }
}

public sealed record LeaderboardQuery
{
    public const int MaxLimit = 10_000;

    /// <summary>Just this search. By default, the newest search and all others with its data, horizon, split and metric.</summary>
    public string? Search { get; init; }

    public int Offset { get; init; }

    public int Limit { get; init; } = 1000;
}
