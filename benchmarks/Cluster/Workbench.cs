using System.Diagnostics;
using Almanac.Silo;

namespace Almanac.Benchmarks.Cluster;

/// <summary>A scratch folder with a seeded file in it, and the real command to run there.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("almanac-benchmark-");

    public Workbench(int rows)
    {
        var random = new Random(1);
        File.WriteAllLines(
            Data, ["y", .. Enumerable.Range(0, rows).Select(row => $"{Math.Sin(row * Math.Tau / 24) + random.NextDouble():F4}")]);
    }

    public string Data => PathOf("data.csv");

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    /// <summary>"almanac forecast" on the file, in a new home folder.</summary>
    public ProcessStartInfo Forecast(string options) =>
        AlmanacExecutable.StartInfo(["forecast", Data, "--home", PathOf(Path.GetRandomFileName()), .. options.Split(' ')]);

    public static string Range(int count) => string.Join(',', Enumerable.Range(1, count));

    public void Dispose() => folder.Delete(recursive: true);
}
