namespace Almanac;

/// <summary>Some rows of one column of one group.</summary>
/// <param name="Rows">In the range that was asked for. Where there are fewer points, each stretch keeps its extremes and a gap.</param>
public sealed record SeriesHistory(
    string Dataset, long DataVersion, string? Group, string Series, int Rows, IReadOnlyList<HistoryPoint> Points);

/// <param name="Row">From 0 in its group.</param>
/// <param name="Value">Null in a gap. For a category, a position in its column's labels.</param>
public sealed record HistoryPoint(int Row, Timestamp? Time, double? Value);

/// <summary>How a series repeats itself, once a straight line has been taken out.</summary>
/// <param name="Rows">The newest rows of the range, which were looked at.</param>
/// <param name="Periods">In rows, shortest first.</param>
/// <param name="Autocorrelation">By lag, from 0. Empty, like the spectrum, for a straight line or a handful of values.</param>
/// <param name="Spectrum">Shortest period first.</param>
public sealed record SeriesSeasons(
    string Dataset,
    long DataVersion,
    string? Group,
    string Series,
    int Rows,
    IReadOnlyList<int> Periods,
    IReadOnlyList<double> Autocorrelation,
    IReadOnlyList<SpectrumPoint> Spectrum);

public sealed record SeriesQuery
{
    internal const int MaxPoints = 100_000;

    /// <summary>By default, the first.</summary>
    public string? Group { get; init; }

    /// <summary>A target or a covariate. By default, the first target.</summary>
    public string? Series { get; init; }

    /// <summary>Rows from this time, or this row number from 0.</summary>
    public string? From { get; init; }

    /// <summary>Rows before this time, or this row number from 0.</summary>
    public string? Until { get; init; }

    /// <summary>The most points that a history may have, up to 100,000.</summary>
    public int Points { get; init; } = 2000;
}
