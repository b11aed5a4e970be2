namespace Almanac.Models.Networks;

/// <summary>Rough seconds on one core, from which networks estimate their cost. Those of training cover both passes.</summary>
internal static class Pace
{
    /// <summary>Before the first step.</summary>
    public const double Start = 0.5;

    /// <summary>Calling a layer in libtorch, however small.</summary>
    public const double Layer = 1e-4;

    /// <summary>A multiplication in a layer's matrix product.</summary>
    public const double Product = 7e-11;

    /// <summary>A value that a layer writes and a later one reads.</summary>
    public const double Value = 1.5e-9;

    /// <summary>Comparing one forecast value with its truth.</summary>
    public const double ScoredValue = 4e-8;
}
