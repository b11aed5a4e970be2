using System.Text.Json.Nodes;
using Almanac.Series;
using Almanac.Silo.Home;

namespace Almanac.Product.Tests.Compatibility;

/// <summary>What one version of Almanac stored, and what it answered from that. A released version's files are never changed.</summary>
internal sealed record Release(string Version)
{
    private const double Tolerance = 1e-4;

    private static readonly string Root = Repository.File("tests/Product.Tests/Compatibility/Releases");

    public static Release Current { get; } = new(HostCard.OwnVersion.ToString(3));

    public static IEnumerable<Release> All =>
        Directory.GetDirectories(Root).Order().Select(folder => new Release(Path.GetFileName(folder)));

    public string Folder => Path.Combine(Root, Version);

    public string File(string name) => Path.Combine(Folder, name);

    public bool Has(string name) => System.IO.File.Exists(File(name));

    /// <summary>The path of a file that is about to be written.</summary>
    public string NewFile(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(File(name)));
        return File(name);
    }

    public void Record(string name, object answer) => System.IO.File.WriteAllText(NewFile(name), $"{AlmanacJson.Write(answer)}\n");

    /// <summary>A later version may add fields, and another processor may round differently.</summary>
    public void AssertAnswered(string name, object answer) => Assert.Empty(
        Differences(JsonNode.Parse(System.IO.File.ReadAllText(File(name))), JsonNode.Parse(AlmanacJson.Write(answer))));

    private static IEnumerable<string> Differences(JsonNode then, JsonNode now, string path = "") => (then, now) switch
    {
        (JsonObject old, JsonObject fields) => old.SelectMany(field => Differences(field.Value, fields[field.Key], $"{path}.{field.Key}")),
        (JsonArray old, JsonArray items) when old.Count == items.Count =>
            old.SelectMany((item, index) => Differences(item, items[index], $"{path}[{index}]")),
        (JsonValue old, JsonValue value) when old.TryGetValue(out double a) && value.TryGetValue(out double b)
            && Math.Abs(a - b) <= Tolerance * Math.Abs(a) => [],
        _ => JsonNode.DeepEquals(then, now) ? [] : [$"{path} was {then?.ToJsonString()}, and is {now?.ToJsonString()}"],
    };
}
