namespace Almanac;

/// <summary>How to read a file. Whatever is left out is decided from the file, and reported.</summary>
public sealed record ReadOptions
{
    /// <summary>The column that holds the time, or the columns that hold its parts.</summary>
    public IReadOnlyList<string> Time { get; init; } = [];

    /// <summary>The column that names each row's group in a long file.</summary>
    public string? Group { get; init; }

    /// <summary>The columns to forecast. By default, every number column with no other role.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    /// <summary>The covariates that are known ahead.</summary>
    public IReadOnlyList<string> Known { get; init; } = [];

    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Further markers for a missing value, such as -200.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>How gaps are filled, unless a search says otherwise.</summary>
    public Fill Fill { get; init; }

    /// <summary>Keep rows from this time, or this row number (from 0) of each group.</summary>
    public string? From { get; init; }

    /// <summary>Keep rows before this time, or this row number (from 0) of each group.</summary>
    public string? Until { get; init; }
}
