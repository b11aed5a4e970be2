namespace Almanac.Series.Evaluation;

/// <summary>Everything besides the rows that decides a score. Scores compare only under one protocol.</summary>
internal sealed record Protocol(Horizon Horizon)
{
    /// <summary>As the user gave it, or null for the default split.</summary>
    public string? Split { get; init; }

    /// <summary>The column that names each row's part, in place of <see cref="Split"/>.</summary>
    public string? SplitColumn { get; init; }

    /// <summary>The rows that a group must have had before its forecasts are scored.</summary>
    public int WarmUp { get; init; } = 1;

    /// <summary>Rows between scored origins, or null for a stride that suits the data.</summary>
    public int? Stride { get; init; }

    public Fill Fill { get; init; }

    /// <summary>The metric to rank by, or null for MASE (MAE where MASE is undefined, NLL for 0/1 targets).</summary>
    public string? Metric { get; init; }

    public ScoreScale ScoreScale { get; init; }

    /// <summary>Whether a series that has never been negative may be forecast below zero.</summary>
    public bool AllowsNegative { get; init; }
}
