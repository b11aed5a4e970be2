namespace Almanac.Models;

/// <summary>Where one of a model's attention layers looked when it made a forecast.</summary>
internal sealed record Attention(string Name, IReadOnlyList<AttentionWeight> Weights);

/// <summary>The weight on some rows of history, on something with a name, or on a period.</summary>
internal sealed record AttentionWeight(double Weight)
{
    /// <summary>The oldest of the rows, counted back from the origin's, which is 0.</summary>
    public int? FromLag { get; init; }

    /// <summary>The newest of the rows.</summary>
    public int? ToLag { get; init; }

    /// <summary>A hidden unit, a filter or an input column.</summary>
    public string? Label { get; init; }

    /// <summary>In rows, for a point of a spectrum.</summary>
    public double? Period { get; init; }
}
