using Fastenshtein;

namespace Almanac.Series;

/// <summary>Words for a name that was not found.</summary>
internal static class Names
{
    private const int Shown = 3;

    /// <summary>For example: There is no column 'demnd'. The nearest are 'demand', 'date' and 'price'.</summary>
    public static string Unknown(string kind, string name, IEnumerable<string> known)
    {
        var typed = new Levenshtein(name.ToUpperInvariant());
        var nearest = known.Distinct()
            .OrderByDescending(candidate => candidate.Contains(name, StringComparison.OrdinalIgnoreCase))
            .ThenBy(candidate => typed.DistanceFrom(candidate.ToUpperInvariant()))
            .Take(Shown)
            .Select(candidate => $"'{candidate}'")
            .ToList();
        return $"There is no {kind} '{name}'." + nearest switch
        {
            [] => "",
            [var only] => $" The only one is {only}.",
            _ => $" The nearest are {string.Join(", ", nearest[..^1])} and {nearest[^1]}.",
        };
    }
}
