namespace Almanac;

/// <summary>How good a model is, and why it forecasts as it does.</summary>
/// <param name="Model">With its gain, its test errors by step, and an ensemble's members.</param>
/// <param name="Attention">Where the served model looks for the group's newest forecast. Empty for a model that has no attention.</param>
public sealed record Explanation(string Dataset, long DataVersion, TrialInfo Model, string? Group, IReadOnlyList<AttentionInfo> Attention)
{
    /// <summary>That of the model's search.</summary>
    public required SearchSetup Setup { get; init; }

    /// <summary>The best naive model of that search, with its errors by step.</summary>
    public TrialInfo? Baseline { get; init; }

    /// <summary>Null where it could not be measured; a note then says why.</summary>
    public Importance? Importance { get; init; }

    /// <summary>Null until one of its served forecasts has met its truth.</summary>
    public LiveScore? Live { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>One attention layer.</summary>
public sealed record AttentionInfo(string Name, IReadOnlyList<AttentionPoint> Weights);

/// <summary>The weight on some rows of history, on something with a name, or on a period.</summary>
public sealed record AttentionPoint(double Weight)
{
    /// <summary>The oldest of the rows, counted back from the newest row, which is 0.</summary>
    public int? FromLag { get; init; }

    public int? ToLag { get; init; }

    /// <summary>The times of those two rows, where the data has times.</summary>
    public Timestamp? From { get; init; }

    public Timestamp? To { get; init; }

    /// <summary>A hidden unit, a filter or an input column.</summary>
    public string? Label { get; init; }

    /// <summary>In rows, for a point of a spectrum.</summary>
    public double? Period { get; init; }

    /// <summary>The data's own mean amplitude at that period, over its newest windows, in standard deviations.</summary>
    public double? DataAmplitude { get; init; }
}

public sealed record ExplanationQuery
{
    /// <inheritdoc cref="ForecastQuery.Horizon"/>
    public int? Horizon { get; init; }

    /// <inheritdoc cref="ForecastQuery.Search"/>
    public string? Search { get; init; }

    /// <summary>The group whose attention is shown. By default, the first.</summary>
    public string? Group { get; init; }

    /// <summary>Show attention as from this earlier row: a time, or a row number from 0. By default, from the newest.</summary>
    public string? Origin { get; init; }

    /// <summary>The targets whose errors count towards importance; all by default.</summary>
    public IReadOnlyList<string> Series { get; init; } = [];
}
