namespace Almanac.Product.Tests.Rigs;

internal static class Settings
{
    /// <summary>A search at horizon 3, with grid values as on the command line: "window=2,3".</summary>
    public static SearchSettings Grid(string models, params string[] set) => new()
    {
        Horizon = 3,
        Models = models.Split(','),
        Set = set.Select(axis => axis.Split('='))
            .ToDictionary(
                axis => axis[0], IReadOnlyList<ParameterValue> (axis) => [.. axis[1].Split(',').Select(value => (ParameterValue)value)]),
    };

    /// <summary>Trials that cost next to nothing.</summary>
    public static SearchSettings Averages(int count) => Grid("average", $"window={string.Join(',', Enumerable.Range(1, count))}");

    /// <summary>A small network that trains for as long as any test needs.</summary>
    public static SearchSettings Endless(string hidden = "4") =>
        Grid("lstnet-skip", $"hidden={hidden}", "window=24", "epochs=1000000", "patience=1000000");
}
