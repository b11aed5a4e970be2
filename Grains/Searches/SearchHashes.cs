using Almanac.Series.Evaluation;

namespace Almanac.Grains.Searches;

/// <summary>
/// Stored searches are matched with new ones by these, so they must never change. A property added to a type that is hashed here
/// must be left out of its JSON while it has its default.
/// </summary>
internal static class SearchHashes
{
    public static string Contest(long version, string? snapshot, Protocol protocol) =>
        ContentHash.OfJson(new { version, snapshot, protocol });

    public static string Fingerprint(string contest, SearchPlan plan, SearchSetup setup, SearchSettings settings) =>
        ContentHash.OfJson(new { contest, plan, setup.BudgetSeconds, setup.Levels, settings.Seed, settings.Repeats, settings.Device });
}
