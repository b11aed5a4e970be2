namespace Almanac;

/// <summary>A stored dataset.</summary>
public sealed record DatasetInfo
{
    public required string Name { get; init; }

    /// <summary>New when the dataset is made or its rows are replaced. Appends keep it.</summary>
    public required Guid UploadId { get; init; }

    /// <summary>Rises with every upload and append.</summary>
    public required long Version { get; init; }

    /// <summary>When it was first uploaded. Replacing its rows keeps this.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>When it got its <see cref="Version"/>.</summary>
    public DateTimeOffset UpdatedAt { get; init; }

    /// <summary>Rows of history over all groups, gaps included.</summary>
    public required long Rows { get; init; }

    public required int Groups { get; init; }

    /// <summary>The time step as an ISO 8601 duration, or null when the data has no times.</summary>
    public string? Step { get; init; }

    public Timestamp? Start { get; init; }

    public Timestamp? End { get; init; }

    public required IReadOnlyList<Column> Columns { get; init; }
}
