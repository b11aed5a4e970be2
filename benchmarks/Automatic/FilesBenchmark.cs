namespace Almanac.Benchmarks.Automatic;

/// <summary>The default search on every public file of real values, with the fewest options: its gain and its coverage.</summary>
internal sealed class FilesBenchmark : Benchmark
{
    private const double Behind = 1.02;

    public override string Name => "files";

    public override string Summary => $"The default search on every public file, against the naive models. {Request.Usage}";

    public override async Task Run(string[] arguments)
    {
        var request = new Request(Name, arguments);
        var cases = request.Pick(Cases(), file => file.Name).ConvertAll(file => request.IsBacktest ? file.BeforeTest() : file);
        await using var client = request.Results.Connect();
        foreach (var budget in request.Budgets("1m"))
        {
            Console.WriteLine($"\n### {budget.TotalSeconds} s{(request.IsBacktest ? ", backtest" : "")}\n");
            Console.WriteLine(Markdown.Header("File", "Horizon", "Winner", "Error over naive", "80% covers", "95% covers", "Seconds"));
            var rows = new List<Row>();
            foreach (var file in cases)
            {
                var outcome = await request.Run(client, file, budget);
                var ratio = outcome.Error / outcome.LeastError("naive", "seasonal-naive");
                var row = new Row(file.Name, ratio, outcome.Test("coverage80"), outcome.Test("coverage95"));
                rows.Add(row);
                Console.WriteLine(Markdown.Row(
                    file.Name, $"{file.Settings.Horizon}", outcome.Winner, $"{ratio:F3}", $"{row.Coverage80:F3}", $"{row.Coverage95:F3}",
                    $"{outcome.Seconds:F0}"));
            }

            var logarithm = rows.Average(row => row.Ratio is { } ratio ? Math.Log(ratio) : default(double?));
            Console.WriteLine($"\nGeometric mean of the ratios: {Math.Exp(logarithm ?? double.NaN):F3}");
            Console.WriteLine($"Mean coverages: {rows.Average(row => row.Coverage80):F3} and {rows.Average(row => row.Coverage95):F3}");
            Console.WriteLine($"More than 2% behind: {Names(rows, row => row.Ratio > Behind)}");
            Console.WriteLine($"Lacking a figure, and left out of its mean: {Names(rows, row => row.IsIncomplete)}");
        }
    }

    private static string Names(List<Row> rows, Func<Row, bool> wanted) =>
        string.Join(", ", rows.Where(wanted).Select(row => row.Name).DefaultIfEmpty("none"));

    /// <summary>Each with a horizon that its users would ask for: mostly a day of hours, a week of days or a quarter of weeks.</summary>
    private static List<Case> Cases() =>
    [
        Of("air-quality.csv", 24, "C6H6(GT)") with { Read = new() { Targets = ["C6H6(GT)"], Missing = ["-200"] } },
        Of("appliances.zip", 144, "Appliances"),
        Of("beijing-pm25.csv", 24, "pm2.5"),
        Of("electricity-6-of-321.csv", 24),
        Of("etth1.csv", 24),
        Of("europe-load.csv.gz", 24),
        Of("exchange-rate.txt.gz", 7),
        Of("gefcom2014-price.csv", 24, "Zonal Price"),
        Of("ili.csv", 13),
        Of("iso-ne.csv", 24, "demand"),
        Of(M4Hourly.TrainingFile, M4Hourly.Horizon),
        Of("nab-cpu.csv", 12),
        Of("ozone.data", 7, "T_AV"),
        Of("poland-load.xlsx", 24, "Wykonanie KSE"),
        Of("prices-long.csv", 24) with { Future = DataSource.FromFile(PublicData.File("prices-long-future.csv")) },
        Of("solar-12-of-137.csv", 144),
        Of("traffic-20-of-862.txt", 24),
        Of("exports/entsoe-load.csv", 24, "Actual Total Load [MW] - Bulgaria (BG)"),
        Of("exports/fred-oil.csv", 5),
        Of("exports/google-trends.csv", 13, "ozempic: (United States)"),
        Of("exports/noaa-co2.csv", 12, "average"),
        Of("exports/noaa-co2.csv", 12, "average") with { Name = "noaa-co2-last-100", Source = LastRows("exports/noaa-co2.csv", 100) },
        Of("exports/pjm-load.csv", 24),
        Of("exports/smard-prices.csv", 7, "Deutschland/Luxemburg [€/MWh] Berechnete Auflösungen"),
        Of("exports/yfinance-gold.csv", 5, "Close"),
        new("mostly-zero", MostlyZero(), new(), new() { Horizon = 7 }),
    ];

    private static Case Of(string file, int horizon, params string[] targets) => new(
        Path.GetFileName(file).Split('.')[0],
        DataSource.FromFile(PublicData.File(file)),
        new() { Targets = targets },
        new() { Horizon = horizon });

    /// <summary>Of a file whose rows begin with a digit, and whose comments and header do not.</summary>
    private static DataSource LastRows(string file, int count)
    {
        var lines = File.ReadLines(PublicData.File(file)).ToLookup(line => line is [>= '0' and <= '9', ..]);
        return DataSource.FromText(string.Join('\n', [.. lines[false], .. lines[true].TakeLast(count)]), Path.GetFileName(file));
    }

    /// <summary>Three years of a spare part's daily sales: on one weekday in five, and seldom at weekends.</summary>
    private static DataSource MostlyZero()
    {
        var random = new Random(1);
        var rows = from day in Enumerable.Range(0, 3 * 365).Select(new DateOnly(2021, 1, 1).AddDays)
                   let chance = day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 0.05 : 0.2
                   select $"{day:O},{(random.NextDouble() < chance ? random.Next(1, 9) : 0)}";
        return DataSource.FromText(string.Join('\n', ["date,sales", .. rows]), "mostly-zero.csv");
    }

    private sealed record Row(string Name, double? Ratio, double? Coverage80, double? Coverage95)
    {
        public bool IsIncomplete => Ratio is null || Coverage80 is null || Coverage95 is null;
    }
}
