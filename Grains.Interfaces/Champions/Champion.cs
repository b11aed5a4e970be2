using System.Text.Json.Serialization;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Champions;

/// <summary>A search's winner, as it is served and compared.</summary>
/// <param name="Served">The hash of the model file that answers queries.</param>
internal sealed record Champion(Horizon Horizon, string Contest, long DataVersion, TrialRecord Trial, string Served)
{
    /// <summary>The upload of the dataset that it was trained on.</summary>
    public Guid Upload { get; init; }

    /// <summary>What to train to get it again: one configuration, or an ensemble's.</summary>
    public IReadOnlyList<Ingredient> Recipe { get; init; } = [];

    /// <summary>When it last took the throne.</summary>
    public DateTimeOffset CrownedAt { get; init; }

    public bool IsRefitted { get; init; }

    /// <summary>That of the search that found it; null for none.</summary>
    public double? BudgetSeconds { get; init; }

    /// <summary>Otherwise it is only the best trial so far.</summary>
    [JsonIgnore]
    public bool HasWon => Recipe.Count > 0;

    [JsonIgnore]
    public string Search => SearchId.Format(Trial.Search);

    public static Champion Of(SearchRecord search, TrialRecord trial) => new(
        search.Protocol.Horizon,
        search.Contest,
        search.Setup.DataVersion,
        trial with
        {
            Progress = trial.Progress with { Curve = [] },
            Scores = trial.Scores is { } scores ? scores with { Breakdown = null, ValidationSpans = [] } : null,
            Inputs = [],
        },
        search.Outcome?.Served ?? trial.Weights!)
    {
        Upload = search.Upload,
        Recipe = search.Outcome?.Recipe ?? [],
        IsRefitted = search.Outcome?.IsRefitted ?? false,
        BudgetSeconds = search.Setup.BudgetSeconds,
    };
}

/// <summary>One horizon's champion, and those before it.</summary>
/// <param name="Line">Never empty; the reigning one is last.</param>
internal sealed record Throne(IReadOnlyList<Champion> Line, bool IsPinned = false)
{
    /// <summary>What the reigning configuration scored when it was last trained for another contest.</summary>
    public Defended? Defended { get; init; }

    [JsonIgnore]
    public Champion Champion => Line[^1];

    public ChampionInfo Describe() => new(Champion.Horizon.Length, Champion.Horizon.LastStepOnly, Champion.Trial.Describe())
    {
        DataVersion = Champion.DataVersion,
        CrownedAt = Champion.CrownedAt,
        Pinned = IsPinned,
        Previous = [.. Line.SkipLast(1).Reverse().Select(champion => champion.Trial.Describe())],
    };
}

internal sealed record Defended(string Contest, double Loss);

/// <param name="Thrones">The most recently searched last.</param>
internal sealed record Routes(long Version, IReadOnlyList<Throne> Thrones)
{
    /// <summary>The champion for a horizon, or else the nearest whose forecast covers it.</summary>
    /// <param name="champions">The most wanted first.</param>
    /// <exception cref="NotFoundException">There is none.</exception>
    public static Champion Pick(IReadOnlyList<Champion> champions, int? horizon, string dataset) =>
        champions.Where(champion => horizon is null || champion.Horizon.Length == horizon)
            .OrderBy(champion => horizon is not null && champion.Horizon.LastStepOnly).FirstOrDefault()
        ?? champions.Where(champion => !champion.Horizon.LastStepOnly && champion.Horizon.Length > horizon).MinBy(c => c.Horizon.Length)
        ?? throw new NotFoundException(champions.Count == 0
            ? $"'{dataset}' has no champion yet. Run a search on it first."
            : $"'{dataset}' has no model for horizon {horizon}. Search with --horizon {horizon} first; " +
              $"so far it has models for {string.Join(", ", champions.Select(champion => champion.Horizon.Length))}.");

    /// <inheritdoc cref="Pick"/>
    public Champion For(int? horizon, string dataset) => horizon < 1
        ? throw new InputException($"The horizon is {horizon}; it must be 1 or more.")
        : Pick([.. Thrones.Reverse().Select(throne => throne.Champion)], horizon, dataset);
}
