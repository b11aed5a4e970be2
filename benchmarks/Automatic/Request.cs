using System.Globalization;
using System.Text.RegularExpressions;

namespace Almanac.Benchmarks.Automatic;

/// <summary>
/// The words after a benchmark's name, in any order: "backtest", budgets such as 20s or 10m, a folder for the results (any word
/// with a slash), and names of cases, whole or up to a hyphen.
/// </summary>
internal sealed partial class Request(string benchmark, string[] words)
{
    public const string Usage = "[FOLDER/] [backtest] [20s…] [NAME…]";

    private const string Backtest = "backtest";

    public bool IsBacktest => words.Contains(Backtest);

    public ResultFolder Results => new(words.FirstOrDefault(IsFolder) ?? $"artifacts/{benchmark}");

    private static bool IsFolder(string word) => word.Contains('/') || word.Contains('\\');

    public List<TimeSpan> Budgets(params string[] usual) =>
    [
        .. from word in words.Any(Budget().IsMatch) ? words.Where(word => Budget().IsMatch(word)) : usual
           select TimeSpan.FromSeconds(int.Parse(word[..^1], CultureInfo.InvariantCulture) * (word[^1] == 'm' ? 60 : 1)),
    ];

    /// <summary>Those that the words name; all if they name none.</summary>
    public List<T> Pick<T>(IReadOnlyList<T> all, Func<T, string> nameOf)
    {
        var names = words.Where(word => word != Backtest && !IsFolder(word) && !Budget().IsMatch(word)).ToList();
        return names.Find(name => !all.Any(one => IsNamed(one, name))) is { } unknown
            ? throw new ArgumentException($"'{unknown}' is none of {string.Join(", ", all.Select(nameOf))}.")
            : [.. all.Where(one => names.Count == 0 || names.Exists(name => IsNamed(one, name)))];

        bool IsNamed(T one, string name) => $"{nameOf(one)}-".StartsWith($"{name}-", StringComparison.Ordinal);
    }

    /// <summary>Each case and budget has a dataset of its own, so that no search gains from another's trials.</summary>
    public Task<Outcome> Run(IAlmanacClient client, Case wanted, TimeSpan budget)
    {
        var name = $"{wanted.Name}-{budget.TotalSeconds}s{(IsBacktest ? $"-{Backtest}" : "")}";
        return Results.Keep(name, () => wanted.Search(client, name, budget));
    }

    [GeneratedRegex("^[0-9]+[sm]$")]
    private static partial Regex Budget();
}
