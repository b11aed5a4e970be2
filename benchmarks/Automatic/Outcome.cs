using System.Text.Json.Serialization;

namespace Almanac.Benchmarks.Automatic;

/// <summary>What one search came to.</summary>
/// <param name="Rows">Its leaderboard.</param>
/// <param name="Seconds">By the clock, from reading the file to the answer.</param>
internal sealed record Outcome(SearchStatus Search, IReadOnlyList<TrialInfo> Rows, IReadOnlyList<ForecastPoint>? Forecast, double Seconds)
{
    [JsonIgnore]
    public string Winner => Best is { } best ? $"{best.Model} {best.Label}".TrimEnd() : $"none: {Search.Reason}";

    /// <summary>The winner's test error, by the metric that ranks.</summary>
    [JsonIgnore]
    public double? Error => Test(Search.Setup.Metric);

    private TrialInfo? Best => Search.Best;

    /// <summary>One of the winner's test scores.</summary>
    public double? Test(string score) => Best?.Test.GetValueOrDefault(score);

    /// <summary>The least test error among these models' trials.</summary>
    public double? LeastError(params string[] models) =>
        Rows.Where(row => models.Contains(row.Model)).Min(row => row.Test.GetValueOrDefault(Search.Setup.Metric));
}
