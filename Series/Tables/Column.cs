namespace Almanac;

public enum ColumnRole
{
    /// <summary>A series to forecast.</summary>
    Target,

    /// <summary>A covariate that is known up to now.</summary>
    Past,

    /// <summary>A covariate that is known ahead too.</summary>
    Known,
    Time,
    Group,
    Ignored,
}

public enum ColumnKind
{
    Number,
    Category,
    Time,
}

/// <summary>How gaps in a model's inputs are filled.</summary>
public enum Fill
{
    /// <summary>Carry the last value forward.</summary>
    Previous,

    /// <summary>Interpolate gaps that closed by the origin, and carry the last value forward otherwise.</summary>
    Linear,

    /// <summary>Missing values are zeros, and count as data.</summary>
    Zero,
}

public sealed record Column(string Name, ColumnRole Role, ColumnKind Kind)
{
    /// <summary>A category column stores positions in this list.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];
}
