using System.Globalization;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Searches;

/// <summary>What is stored of a search. It does not grow: progress is counted from the trials' own records.</summary>
internal sealed record SearchRecord
{
    public long Number { get; init; }

    public long Revision { get; init; }

    public required string Dataset { get; init; }

    /// <summary>The upload of the dataset that it reads.</summary>
    public Guid Upload { get; init; }

    /// <summary>For a champion's defence, the search that it answers.</summary>
    public long? Challenger { get; init; }

    public required SearchSettings Settings { get; init; }

    public required Protocol Protocol { get; init; }

    public required ProblemShape Shape { get; init; }

    public required SearchSetup Setup { get; init; }

    public required SearchPlan Plan { get; init; }

    public required string Snapshot { get; init; }

    /// <summary>Equal for searches whose scores can be compared.</summary>
    public required string Contest { get; init; }

    /// <summary>Equal for searches that would run the same trials.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>Never <see cref="SearchState.Paused"/>, which is not stored.</summary>
    public SearchState State { get; init; }

    /// <summary>Cancelling was asked for; the state follows once every trial has stopped.</summary>
    public bool Cancelling { get; init; }

    /// <summary>It is being deleted, and its winner challenges no champion.</summary>
    public bool Withdrawn { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    public double Seconds { get; init; }

    /// <summary>Set once, when the last trial has ended, if any gave a result.</summary>
    public SearchOutcome? Outcome { get; init; }
}

/// <param name="Winner">The trial's number. It keeps the weights that were scored.</param>
/// <param name="Served">The hash of the model file that answers queries: those weights, or their refit.</param>
/// <param name="Notes">What a user should know of how the two were chosen.</param>
internal sealed record SearchOutcome(int Winner, string Served, IReadOnlyList<string> Notes)
{
    /// <summary>The winner's configuration, or its members'.</summary>
    public IReadOnlyList<Ingredient> Recipe { get; init; } = [];

    /// <summary>All that is served has learned from all rows.</summary>
    public bool IsRefitted { get; init; }

    /// <summary>Every planned trial was done, and none was cut short.</summary>
    public bool IsWhole { get; init; }
}

internal sealed record Ingredient(string Model, IReadOnlyDictionary<string, ParameterValue> Parameters);

/// <summary>A search's number as users see it.</summary>
internal static class SearchId
{
    private const string Prefix = "s-";

    public static string Format(long number) => Prefix + number.ToString(CultureInfo.InvariantCulture);

    public static NotFoundException Unknown(long number) => new($"There is no search '{Format(number)}'.");

    public static long Parse(string id) =>
        long.TryParse(id.AsSpan(id.StartsWith(Prefix, StringComparison.Ordinal) ? Prefix.Length : 0), out var number)
            ? number
            : throw new NotFoundException($"There is no search '{id}'. A search's id looks like s-12.");
}
