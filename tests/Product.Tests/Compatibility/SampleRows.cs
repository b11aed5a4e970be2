namespace Almanac.Product.Tests.Compatibility;

/// <summary>The sample's first weeks, in forms that reach as much of the stored formats as they can.</summary>
internal static class SampleRows
{
    public const int Hours = 21 * 24, Horizon = 3;

    private static readonly string[] Lines = File.ReadAllLines(Repository.File("samples/grid-load.csv"));

    public static ReadOptions RegionRoles => new() { Group = "region", Targets = ["load"], Known = ["tariff"] };

    public static string Wide(int first, int count) => string.Join('\n', [Lines[0], .. Lines.Skip(1 + first).Take(count)]);

    /// <summary>Two groups with gaps, a past covariate, and a known category that runs on into the future.</summary>
    public static string Regions() => string.Join('\n', [
        "time,region,load,neighbour,tariff",
        .. from region in new[] { (Name: "north", Column: 1), (Name: "south", Column: 2) }
           from hour in Enumerable.Range(0, Hours + Horizon)
           let cells = Lines[1 + hour].Split(',')
           let values = hour >= Hours || hour % 50 == 7 ? "," : $"{cells[region.Column]},{cells[region.Column + 2]}"
           select $"{cells[0]},{region.Name},{values},{(hour % 24 is >= 7 and < 21 ? "day" : "night")}",
        ""]);
}
