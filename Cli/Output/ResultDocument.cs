using System.Text.Json.Serialization;

namespace Almanac.Cli.Output;

/// <summary>What forecast, search, leaderboard and predict print as JSON. Each leaves out the parts it does not have.</summary>
internal sealed record ResultDocument(string Dataset, string Search)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SearchSetup? Setup { get; init; }

    /// <summary>Of the rows that the forecast was made from.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? DataVersion { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public TrialInfo? Best { get; init; }

    /// <summary>Of the first row with the second.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Comparison? Comparison { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<TrialInfo>? Leaderboard { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ForecastPoint>? Forecast { get; init; }

    public static ResultDocument Of(Leaderboard board) => new(board.Dataset, board.Search)
    {
        Setup = board.Setup,
        Notes = board.Notes,
        Best = board.Best,
        Comparison = board.Comparison,
        Leaderboard = board.Rows,
    };

    public ResultDocument With(Forecast forecast) =>
        this with { Forecast = forecast.Points, DataVersion = forecast.DataVersion, Notes = [.. Notes, .. forecast.Notes] };
}
