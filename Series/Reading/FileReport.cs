namespace Almanac;

/// <summary>How a file was read.</summary>
public sealed record FileReport
{
    /// <summary>Rows of history over all groups, gaps included.</summary>
    public required long Rows { get; init; }

    public required int Groups { get; init; }

    /// <summary>The time step as an ISO 8601 duration, or null when the file has no times.</summary>
    public string? Step { get; init; }

    public Timestamp? Start { get; init; }

    public Timestamp? End { get; init; }

    /// <summary>Every column of the file, in its order.</summary>
    public required IReadOnlyList<ColumnReport> Columns { get; init; }

    /// <summary>Seasonal periods in rows, shortest first.</summary>
    public IReadOnlyList<int> Periods { get; init; } = [];

    /// <summary>What was guessed, and what looks wrong.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>One column. The figures describe the values in the file, before merging or filling.</summary>
public sealed record ColumnReport(
    string Name, ColumnRole Role, ColumnKind Kind, long Count, double? Mean, double? Min, double? Max);
