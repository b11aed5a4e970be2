namespace Almanac;

/// <summary>A model's forecast for a dataset.</summary>
public sealed record Forecast
{
    public required string Dataset { get; init; }

    public required long DataVersion { get; init; }

    /// <summary>The trial whose model answered.</summary>
    public required TrialInfo Model { get; init; }

    /// <summary>By group, then series, then step.</summary>
    public required IReadOnlyList<ForecastPoint> Points { get; init; }

    /// <summary>The observed values before the forecast, if asked for. The newest row is step 0.</summary>
    public IReadOnlyList<ForecastPoint> History { get; init; } = [];

    /// <summary>Such as which groups were too short for the model.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

public sealed record ForecastQuery
{
    /// <summary>Ask the champion for this horizon. By default, that of the horizon that a user searched last.</summary>
    public int? Horizon { get; init; }

    /// <summary>Ask this search's best model instead of the champion.</summary>
    public string? Search { get; init; }

    /// <summary>Forecast as from this earlier row: a time, or a row number from 0 in each group. By default, from the newest.</summary>
    public string? Origin { get; init; }

    /// <summary>The groups to forecast; all by default.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    /// <summary>The targets to forecast; all by default.</summary>
    public IReadOnlyList<string> Series { get; init; } = [];

    /// <summary>The levels of the intervals, as percentages. By default, those of the model's search.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>How many rows of history to send along, up to 500,000 values a group.</summary>
    public int History { get; init; }

    /// <summary>The forecast is only looked at, and does not count towards the live errors.</summary>
    public bool Preview { get; init; }
}
