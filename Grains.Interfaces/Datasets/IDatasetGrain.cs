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

    /// <summary>The groups' ids, by position.</summary>
    Task<GroupList> Groups();

    /// <summary>Stores a table as the dataset. Null when the name holds other rows and replacing was not asked for.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<DatasetRecord?> Create(NewRows rows, Layout layout, Fill fill, bool replace);

    /// <summary>Adds or corrects rows, all or none, once for each request id.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<DatasetRecord> Append(NewRows rows, string requestId);

    /// <summary>The dataset with <see cref="DatasetRecord.Snapshot"/> set.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task<DatasetRecord> Snapshot();
}

/// <summary>A packed table that waits in the blob store, in pieces.</summary>
internal sealed record NewRows(IReadOnlyList<string> Pieces);

internal sealed record GroupList(long Version, IReadOnlyList<string?> Ids);

internal sealed record DatasetRecord(string Name, Schema Schema, Layout Layout, Fill Fill)
{
    public long Revision { get; init; }

    public long Version { get; init; }

    /// <summary>The version of the last upload. Models of earlier versions were trained on another table.</summary>
    public long UploadVersion { get; init; }

    /// <summary>The hash of all rows of this version in the blob store, once something has asked for it.</summary>
    public string? Snapshot { get; init; }

    public int Groups { get; init; }

    public long Rows { get; init; }

    /// <summary>The first and last index of history on the time grid, over all groups.</summary>
    public long First { get; init; }

    public long Last { get; init; }

    public DatasetInfo Describe() => new()
    {
        Name = Name,
        Version = Version,
        Rows = Rows,
        Groups = Groups,
        Step = Schema.Grid.Step,
        Start = Schema.Grid.TimeAt(First),
        End = Schema.Grid.TimeAt(Last),
        Columns = Schema.Columns,
    };
}
