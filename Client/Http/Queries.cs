namespace Almanac.Client.Http;

// What the routes take in their URLs, beyond the SDK's own query records.
internal sealed record NoQuery;

internal sealed record PageQuery
{
    public const int MostItems = 100;

    public int Offset { get; init; }

    public int Limit { get; init; } = 20;
}

internal sealed record SearchesQuery
{
    public string? Dataset { get; init; }

    [Inline]
    public PageQuery Page { get; init; } = new();
}

internal sealed record InspectionQuery
{
    /// <summary>For a raw body: what messages call it, and the dataset's name unless one is given.</summary>
    public string? FileName { get; init; }

    [Inline]
    public ReadOptions Read { get; init; } = new();
}

internal sealed record UploadQuery
{
    public string? Name { get; init; }

    public bool Replace { get; init; }

    [Inline]
    public InspectionQuery File { get; init; } = new();

    public Spelling Future { get; init; } = new();
}

internal sealed record AppendQuery
{
    public string? FileName { get; init; }

    [Inline]
    public Spelling Spelling { get; init; } = new();
}

internal sealed record DeletionQuery
{
    /// <summary>Delete just this upload, and succeed if it has gone already.</summary>
    public Guid? UploadId { get; init; }
}

internal sealed record HorizonQuery
{
    public int? Horizon { get; init; }
}

internal sealed record SentRowsQuery
{
    [Inline]
    public ForecastQuery Forecast { get; init; } = new();

    public Spelling Window { get; init; } = new();

    public Spelling Future { get; init; } = new();
}

/// <summary>The options of <see cref="DataSource.WrittenAs"/> that apply.</summary>
internal sealed record Spelling
{
    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public int? Header { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public string? TimeFormat { get; init; }

    public IReadOnlyList<string> Missing { get; init; } = [];

    public static Spelling Of(DataSource? file) => file?.Differences is not { } own ? new() : new()
    {
        Sheet = own.Sheet,
        Encoding = own.Encoding,
        Header = own.Header,
        DecimalMark = own.DecimalMark,
        TimeFormat = own.TimeFormat,
        Missing = own.Missing,
    };

    public ReadOptions ToOptions() => new()
    {
        Sheet = Sheet,
        Encoding = Encoding,
        Header = Header,
        DecimalMark = DecimalMark,
        TimeFormat = TimeFormat,
        Missing = Missing,
    };
}
