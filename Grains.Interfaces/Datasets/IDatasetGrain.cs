using Almanac.Series.Reading;
using Almanac.Series.Tables;
using Orleans.Concurrency;

namespace Almanac.Grains.Datasets;

/// <summary>Owns a dataset's columns, groups and data version. The key is its name.</summary>
[Alias("dataset")]
internal interface IDatasetGrain : IGrainWithStringKey
{
    /// <summary>Null when there is no such dataset.</summary>
    [AlwaysInterleave]
    Task<DatasetRecord?> Find();

    /// <summary>That of <see cref="Find"/>'s record, for a caller that has a copy.</summary>
    [AlwaysInterleave]
    Task<DatasetStamp?> Stamp();

    /// <summary>The groups' ids, by position.</summary>
    [AlwaysInterleave]
    Task<string?[]> Groups();

    /// <summary>The index after each group's last target value, by position.</summary>
    [AlwaysInterleave]
    Task<long[]> HistoryEnds();

    /// <summary>Stores a table as the dataset. Null when the name holds other rows and replacing was not asked for.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<DatasetRecord?> Create(Pieces rows, Layout layout, Fill fill, bool replace);

    /// <summary>Adds or corrects rows, all or none, once for each request id. Other rows under a used id are refused.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<DatasetRecord> Append(Pieces rows, string requestId);

    /// <summary>The dataset with <see cref="DatasetRecord.Snapshot"/> set.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<DatasetRecord> Snapshot();

    /// <summary>With its searches, which must have ended, and all else that belongs to it.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task Delete();
}

/// <summary>A packed table or a model file that waits in the blob store.</summary>
internal sealed record Pieces(IReadOnlyList<string> Hashes);

/// <summary>Equal only for the same rows of the same dataset, even if its name has been used again.</summary>
internal sealed record DatasetStamp(Guid Upload, long Version);

internal sealed record DatasetRecord(string Name, Schema Schema, Layout Layout, Fill Fill)
{
    public long Revision { get; init; }

    public long Version { get; init; }

    /// <summary>The version of the last upload.</summary>
    public long UploadVersion { get; init; }

    /// <summary>New with each upload. Whatever carries another was made from another table.</summary>
    public Guid Upload { get; init; }

    [System.Text.Json.Serialization.JsonIgnore]
    public DatasetStamp Stamp => new(Upload, Version);

    /// <summary>The hash of all rows of this version in the blob store, once something has asked for it.</summary>
    public string? Snapshot { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset UpdatedAt { get; init; }

    public int Groups { get; init; }

    public long Rows { get; init; }

    /// <summary>The first and last index of history on the time grid, over all groups.</summary>
    public long First { get; init; }

    public long Last { get; init; }

    public DatasetInfo Describe() => new()
    {
        Name = Name,
        UploadId = Upload,
        Version = Version,
        CreatedAt = CreatedAt,
        UpdatedAt = UpdatedAt,
        Rows = Rows,
        Groups = Groups,
        Step = Schema.Grid.Step,
        Start = Schema.Grid.TimeAt(First),
        End = Schema.Grid.TimeAt(Last),
        Columns = Schema.Columns,
    };
}
