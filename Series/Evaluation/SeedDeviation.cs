namespace Almanac;

/// <summary>The sample deviation of each score over seeds.</summary>
/// <param name="Seeds">How many were run: one for a model that no seed affects, and fewer than asked if the budget ended.</param>
public sealed record SeedDeviation(int Seeds, IReadOnlyDictionary<string, double?> Validation, IReadOnlyDictionary<string, double?> Test);
