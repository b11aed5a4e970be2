namespace Almanac;

/// <summary>One series' forecasts from a search's test origins, by the weights that were scored and on the rows of that time.</summary>
/// <param name="DataVersion">The one that the search read.</param>
/// <param name="Points">Consecutive rows: the newest 5,000 or so of the test part. None for an imported model.</param>
public sealed record TestForecasts(
    string Dataset, long DataVersion, TrialInfo Model, string? Group, string Series, IReadOnlyList<TestPoint> Points)
{
    /// <summary>Why there are no points, or fewer than there could be.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <param name="Row">From 0 in its group.</param>
/// <param name="Truth">Null in a gap.</param>
/// <param name="Forecast">Null, like the step, for a row that none of the forecasts shown covers.</param>
public sealed record TestPoint(int Row, Timestamp? Time, double? Truth, double? Forecast, int? Step);

public sealed record TestForecastQuery
{
    /// <inheritdoc cref="ForecastQuery.Horizon"/>
    public int? Horizon { get; init; }

    /// <inheritdoc cref="ForecastQuery.Search"/>
    public string? Search { get; init; }

    /// <summary>By default, the first.</summary>
    public string? Group { get; init; }

    /// <summary>A target. By default, the first.</summary>
    public string? Series { get; init; }

    /// <summary>Just this step, from every origin. By default, whole forecasts that do not overlap.</summary>
    public int? Step { get; init; }
}
