namespace Almanac;

/// <summary>The model that answers a dataset's queries for one horizon.</summary>
public sealed record ChampionInfo(int Horizon, bool LastStepOnly, TrialInfo Model)
{
    /// <summary>Of the data that it was trained on.</summary>
    public long DataVersion { get; init; }

    /// <summary>When it last became the champion.</summary>
    public DateTimeOffset CrownedAt { get; init; }

    /// <summary>No search replaces it.</summary>
    public bool Pinned { get; init; }

    /// <summary>The champions that a roll-back returns to, the latest first.</summary>
    public IReadOnlyList<TrialInfo> Previous { get; init; } = [];
}

/// <summary>Which of a dataset's models is meant. By default, the champion that answers queries that name no horizon.</summary>
public sealed record ModelChoice
{
    /// <summary>The champion for this horizon.</summary>
    public int? Horizon { get; init; }

    /// <summary>This search's winner.</summary>
    public string? Search { get; init; }
}
