namespace Almanac;

/// <summary>The units that errors are measured in.</summary>
public enum ScoreScale
{
    /// <summary>The data's own units.</summary>
    Original,

    /// <summary>Each series' z-units, by the mean and deviation of its training rows.</summary>
    Standard,
}
