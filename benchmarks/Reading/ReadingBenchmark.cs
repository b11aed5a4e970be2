using System.Diagnostics;
using System.Globalization;
using Almanac.Series.Reading;
using Almanac.Silo;

namespace Almanac.Benchmarks.Reading;

/// <summary>Times the first reading of a new process, which includes compiling the reader, and the one after it.</summary>
internal sealed class ReadingBenchmark : Benchmark
{
    private const int Rows = 26_304, Columns = 321, Groups = 10_000, GroupRows = 100, Rounds = 3;

    public override string Name => "reading";

    public override string Summary =>
        "A wide CSV against pandas, ten times its rows, and an upload of 10,000 groups. Takes a published almanac.";

    public override async Task Run(string[] arguments)
    {
        if (arguments is ["twice", var path])
        {
            ReadTwice(path);
            return;
        }

        var folder = Directory.CreateTempSubdirectory("almanac-reading-");
        try
        {
            await Compare(Path.Combine(folder.FullName, "wide.csv"), published: arguments.FirstOrDefault());
            await Upload(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void ReadTwice(string path)
    {
        var before = Environment.WorkingSet;
        var first = Seconds();
        var bytes = Process.GetCurrentProcess().PeakWorkingSet64 - before;
        GC.Collect();
        Console.WriteLine(FormattableString.Invariant($"{first} {Seconds()} {bytes}"));

        double Seconds()
        {
            var began = Stopwatch.GetTimestamp();
            TableReader.Read(DataSource.FromFile(path), new ReadOptions());
            return Stopwatch.GetElapsedTime(began).TotalSeconds;
        }
    }

    private async Task Compare(string path, string? published)
    {
        WriteWide(path, Rows);
        var (ours, theirs) = (new List<double[]>(), new List<double[]>());
        for (var round = 0; round < Rounds; round++)
        {
            ours.Add(await Figures(Ours(path)));
            theirs.Add(await Figures(Peer.Python("Reading/read_csv.py", path, "2")));
        }

        foreach (var (figure, label) in new[] { (0, "first reading, with compiling or importing"), (1, "second reading") })
        {
            var (seconds, peer) = (ours.Min(run => run[figure]), theirs.Min(run => run[figure]));
            Console.WriteLine($"{Rows:N0} x {Columns}, {label}: {seconds:F2} s, pandas {peer:F2} s, ratio {seconds / peer:F2}");
        }

        if (published is not null)
        {
            var (command, script) = (double.MaxValue, double.MaxValue);
            for (var round = 0; round < Rounds; round++)
            {
                command = Math.Min(command, (await Peer.Run(new ProcessStartInfo(published, ["inspect", path]))).Seconds);
                script = Math.Min(script, (await Peer.Run(Peer.Python("Reading/read_csv.py", path, "1"))).Seconds);
            }

            Console.WriteLine($"Published inspect, from start to exit: {command:F2} s, pandas {script:F2} s, ratio {command / script:F2}");
        }

        var bytes = ours.Max(run => run[2]);
        Console.WriteLine($"Memory: {bytes / 1e6:F0} MB, {bytes / (Rows * Columns * sizeof(double)):F2} times the numbers");

        WriteWide(path, 10 * Rows);
        var longer = await Figures(Ours(path));
        var (first, second) = (longer[0] / ours.Min(run => run[0]), longer[1] / ours.Min(run => run[1]));
        Console.WriteLine($"Ten times the rows: {first:F1} times the time of a first reading, {second:F1} times that of a second");
    }

    private static async Task Upload(string folder)
    {
        var (path, random) = (Path.Combine(folder, "long.csv"), new Random(1));
        File.WriteAllLines(path, Enumerable.Range(0, Groups * GroupRows)
            .Select(row => FormattableString.Invariant(
                $"s{row / GroupRows},{new DateTime(2024, 1, 1).AddDays(row % GroupRows):yyyy-MM-dd},{random.Next(500)}"))
            .Prepend("shop,date,sales"));
        var (_, seconds) = await Peer.Run(AlmanacExecutable.StartInfo(["upload", path, "--home", Path.Combine(folder, "home")]));
        Console.WriteLine($"Upload of {Groups:N0} groups of {GroupRows} rows, from start to exit: {seconds:F1} s");
    }

    private ProcessStartInfo Ours(string path) => new(Environment.ProcessPath!, [Name, "twice", path]);

    private static async Task<double[]> Figures(ProcessStartInfo start) =>
        Array.ConvertAll((await Peer.Run(start)).Output.Split(' '), figure => double.Parse(figure, CultureInfo.InvariantCulture));

    private static void WriteWide(string path, int rows)
    {
        var random = new Random(1);
        var values = Enumerable.Range(0, 100_000).Select(value => (value / 10.0).ToString("F1", CultureInfo.InvariantCulture)).ToArray();
        using var file = new StreamWriter(path);
        file.WriteLine($"time,{string.Join(',', Enumerable.Range(0, Columns).Select(column => $"meter{column}"))}");
        for (var row = 0; row < rows; row++)
        {
            file.Write(new DateTime(2012, 1, 1).AddHours(row).ToString("yyyy-MM-dd HH:mm:ss,", CultureInfo.InvariantCulture));
            file.WriteLine(string.Join(',', random.GetItems(values, Columns)));
        }
    }
}
