using System.Text.Json;

namespace Almanac.Models.Tests;

/// <summary>The series and values that reference.py wrote.</summary>
internal static class Reference
{
    public static IReadOnlyDictionary<string, double[]> Values { get; } = JsonSerializer.Deserialize<Dictionary<string, double[]>>(
        File.ReadAllText(Repository.File("tests/Models.Tests/Classical/reference.json")));

    public static void AssertWithin(double[] expected, double[] actual, double error) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= error);
}
