namespace Almanac;

/// <summary>Where a model looked when it made the newest forecast of one group.</summary>
/// <param name="Attention">Empty for a model that has no attention.</param>
public sealed record Explanation(string Dataset, long DataVersion, TrialInfo Model, string? Group, IReadOnlyList<AttentionInfo> Attention);

/// <summary>One attention layer.</summary>
public sealed record AttentionInfo(string Name, IReadOnlyList<AttentionPoint> Weights);

/// <summary>The weight on some rows of history, on something with a name, or on a period.</summary>
public sealed record AttentionPoint(double Weight)
{
    /// <summary>The oldest of the rows, counted back from the newest row, which is 0.</summary>
    public int? FromLag { get; init; }

    public int? ToLag { get; init; }

    /// <summary>The times of those two rows, where the data has times.</summary>
    public Timestamp? From { get; init; }

    public Timestamp? To { get; init; }

    /// <summary>A hidden unit, a filter or an input column.</summary>
    public string? Label { get; init; }

    /// <summary>In rows, for a point of a spectrum.</summary>
    public double? Period { get; init; }
}
