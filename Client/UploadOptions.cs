namespace Almanac;

public sealed record UploadOptions
{
    /// <summary>The dataset's name; by default the file's, without its extensions.</summary>
    public string? Name { get; init; }

    public ReadOptions Read { get; init; } = new();

    /// <summary>The known covariates of the rows after the history.</summary>
    public DataSource? Future { get; init; }

    /// <summary>Replace a dataset of this name that holds other rows. Its appended rows and its champions are lost.</summary>
    public bool Replace { get; init; }
}

public sealed record UploadResult(DatasetInfo Dataset, FileReport File);
