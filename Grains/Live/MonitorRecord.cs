namespace Almanac.Grains.Live;

/// <summary>What is stored of a dataset's live errors. It keeps a fixed number of origins, so it does not grow.</summary>
internal sealed record MonitorRecord(string Dataset, long Revision)
{
    /// <summary>The upload that the rest is about.</summary>
    public Guid Upload { get; init; }

    /// <summary>Of the forecasts whose last step has passed, oldest origin first.</summary>
    public IReadOnlyList<OriginErrors> Origins { get; init; } = [];

    public Retraining? Retraining { get; init; }

    /// <summary>The dataset's rows when retraining was turned on, or last started a search.</summary>
    public long Rows { get; init; }

    /// <summary>The dataset's last index then. Drift before it has been answered.</summary>
    public long Last { get; init; }

    /// <summary>The searches that retraining has started and that are still kept, oldest first.</summary>
    public IReadOnlyList<long> Searches { get; init; } = [];

    public string? Refusal { get; init; }
}

/// <summary>One model's errors from one origin, over all groups.</summary>
internal sealed record OriginErrors(long Search, long Origin, ErrorSums Sums)
{
    public static List<OriginErrors> Merge(IEnumerable<OriginErrors> parts) =>
    [
        .. parts.Where(part => part.Sums.Values > 0).GroupBy(part => (part.Origin, part.Search), part => part.Sums)
            .OrderBy(same => same.Key)
            .Select(same => new OriginErrors(same.Key.Search, same.Key.Origin, ErrorSums.Total(same))),
    ];
}
