using System.Globalization;

namespace Almanac.Benchmarks.Papers;

/// <summary>How a paper reads, splits and scores one public file.</summary>
/// <param name="Shown">The metric of its published table, which may not be the one that ranks.</param>
internal sealed record PaperProtocol(string Name, string File, ReadOptions Read, SearchSettings Settings, string Shown)
{
    /// <summary>The only columns to keep besides the time; all when empty.</summary>
    public IReadOnlyList<string> Only { get; init; } = [];

    /// <summary>Gives each line of the file more columns, from its cells; the header's names come first.</summary>
    public (string Names, Func<string[], string> Cells)? Added { get; init; }

    public UploadOptions Options(DataSource source)
    {
        var others = Only.Count == 0 ? [] : source.Inspect(Read).Columns
            .Where(column => column.Role is ColumnRole.Past or ColumnRole.Known && !Only.Contains(column.Name))
            .Select(column => column.Name);
        return new UploadOptions { Name = Name, Read = Read with { Ignore = [.. Read.Ignore, .. others] }, Replace = true };
    }

    public DataSource Source()
    {
        var path = PublicData.File(File);
        return Added is var (names, cells)
            ? DataSource.FromText(string.Join('\n', System.IO.File.ReadLines(path).Select((line, row) =>
                $"{line},{(row == 0 ? names : cells(line.Split(',')))}")), File)
            : DataSource.FromFile(path);
    }
}

internal static class Protocols
{
    private static readonly SearchSettings OneStep =
        new() { Horizon = 3, LastStepOnly = true, Split = "0.6,0.8", Stride = 1, Metric = "rse" };
    private static readonly SearchSettings NextDay = new() { Horizon = 24, Stride = 24, Split = "2013-01-01,2014-01-01", Metric = "rmse" };
    private static readonly ReadOptions Beijing = new() { Time = ["year", "month", "day", "hour"], Ignore = ["No"], Targets = ["pm2.5"] };

    public static PaperProtocol Exchange { get; } = new("exchange", "exchange-rate.txt.gz", new(), OneStep, "rse");

    public static PaperProtocol Solar { get; } = new("solar", "solar-12-of-137.csv", new(), OneStep, "rse");

    public static PaperProtocol Traffic { get; } = new("traffic", "traffic-20-of-862.txt", new(), OneStep, "rse");

    public static PaperProtocol Electricity { get; } = new("electricity", "electricity-6-of-321.csv", new(), OneStep, "rse");

    public static PaperProtocol Pm25Step { get; } =
        new("pm25-step", "beijing-pm25.csv", Beijing with { Fill = Fill.Linear }, OneStep with { Metric = "mae" }, "rmse");

    public static PaperProtocol Pm25Day { get; } =
        new("pm25-day", "beijing-pm25.csv", Beijing with { From = "2010-01-02", Fill = Fill.Zero }, NextDay, "rmse");

    public static PaperProtocol IsoNeDay { get; } = new(
        "isone-day", "iso-ne.csv", new() { Time = ["date", "hour"], Ignore = ["year", "month", "day", "weekday"], Targets = ["demand"] },
            NextDay, "rmse");

    public static PaperProtocol GefcomStep { get; } = new(
        "gefcom-step",
        "gefcom2014-price.csv",
        new() { Time = ["timestamp"], Until = "21552", Targets = ["Zonal Price"], Known = ["of-day", "of-week", "of-year"] },
        OneStep with { Metric = "mae" },
        "rmse")
    {
        Added = ("of-day,of-week,of-year", cells => DateTime.ParseExact(cells[1], "MMddyyyy H:mm", CultureInfo.InvariantCulture) is var time
            ? $"{time.Hour},{(int)time.DayOfWeek},{time.DayOfYear}"
            : ""),
    };

    public static PaperProtocol MuseData { get; } = new(
        "musedata", "musedata.csv.gz", new(), new() { Horizon = 1, SplitColumn = "part", WarmUp = 16, Stride = 1, Metric = "nll" }, "f1");

    /// <summary>At two hours a row, as in the position-attention paper, but of other years.</summary>
    public static PaperProtocol Polish { get; } = Position("pse", "poland-load.xlsx", 4, "Wykonanie KSE") with
    {
        Read = new() { Targets = ["Wykonanie KSE"], Fill = Fill.Linear, Resample = "2h" },
    };

    /// <summary>The position-attention paper's protocol. The first column is the target.</summary>
    public static PaperProtocol Position(string name, string file, int horizon, params string[] columns) => new(
        name,
        file,
        new() { Targets = [columns[0]], Missing = ["-200"], Fill = Fill.Linear },
        new() { Horizon = horizon, Split = "0.5625,0.75", Stride = 1, Metric = "mse", ScoreScale = ScoreScale.Standard },
        "mse")
    {
        Only = columns,
    };
}
