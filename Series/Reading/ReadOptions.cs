namespace Almanac;

/// <summary>What becomes of several values at one time, or in one step of a resampled file.</summary>
public enum Merge
{
    Mean,
    Sum,
    Last,
    First,
    Min,
    Max,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Which way a file's series run.</summary>
public enum TableLayout
{
    /// <summary>A row for each time, and no groups.</summary>
    Wide,

    /// <summary>A row for each group and time.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "The field's own word for it.")]
    Long,

    /// <summary>A row for each series.</summary>
    Rows,
}

/// <summary>How to read a file. Whatever is left out is decided from the file, and reported.</summary>
public sealed record ReadOptions
{
    /// <summary>The column that holds the time, or the columns that hold its parts.</summary>
    public IReadOnlyList<string> Time { get; init; } = [];

    /// <summary>The column that names each row's group in a long file, or several with commas between them.</summary>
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

    /// <summary>A workbook's sheet, by its name or its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The encoding of a text file that has no byte-order mark, such as shift_jis.</summary>
    public string? Encoding { get; init; }

    /// <summary>The line, from 1, that holds the column names; 0 if none does.</summary>
    public int? Header { get; init; }

    public TableLayout? Layout { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>A pattern such as dd/MM/yyyy or %d/%m/%Y, or one of dmy, mdy, ymd, unix, unix-ms and excel.</summary>
    public string? TimeFormat { get; init; }

    /// <summary>The zone of the file's clock, such as Europe/Berlin.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The step to gather the rows into, such as 15min, 1h, 1d, 1w or 1mo.</summary>
    public string? Resample { get; init; }

    public Merge Merge { get; init; }

    /// <summary>The steps to be forecast, if known. Covariates that reach less far ahead are not guessed to be known.</summary>
    public int? Horizon { get; init; }

    /// <summary>The sheet of a dataset's first file, to be read from a later one that has it too.</summary>
    internal string? UsualSheet { get; init; }
}
