namespace Almanac;

/// <summary>A page of a dataset's groups, in the order in which they came.</summary>
/// <param name="Total">All that match, on this page or not.</param>
public sealed record GroupList(IReadOnlyList<GroupInfo> Groups, int Total);

/// <param name="Id">Null in a dataset of one unnamed group.</param>
/// <param name="Rows">Of history, gaps included.</param>
public sealed record GroupInfo(string? Id, long Rows, Timestamp? Start, Timestamp? End);

public sealed record GroupQuery
{
    internal const int MaxLimit = 1000;

    /// <summary>Just the groups whose id holds this text, in any case.</summary>
    public string? Containing { get; init; }

    public int Offset { get; init; }

    /// <summary>From 1 to 1,000.</summary>
    public int Limit { get; init; } = 100;
}
