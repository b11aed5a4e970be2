namespace Almanac.Product.Tests.CommandLine;

public sealed class MainJobTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task The_sample_gives_a_leaderboard_a_chart_and_a_forecast_file()
    {
        var exit = (await shell.Run("forecast --horizon 24 --budget 5s --out next.csv", Repository.File("samples/grid-load.csv")))
            .Succeeded();

        Assert.Contains("Periods: 24, 168", exit.Errors, StringComparison.Ordinal);
        Assert.Contains("Gain is over seasonal-naive", exit.Output, StringComparison.Ordinal);
        Assert.Contains(exit.Output, c => c is > '\u2800' and <= '\u28ff');
        var lines = await File.ReadAllLinesAsync(shell.File("next.csv"), Wait.Token);
        Assert.Equal("group,series,time,step,value,lo80,hi80,lo95,hi95", lines[0]);
        Assert.Equal(1 + 4 * 24, lines.Length);
        Assert.StartsWith(",north,2026-01-01T00:00:00,1,", lines[1], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Datasets_are_kept_searched_and_served_across_commands()
    {
        shell.Write("load.csv", Csv.Hourly("demand", 200, row => $"{row * 3 % 50}.5"));
        shell.Write("more.csv", Csv.Hourly("demand", 1, _ => "77", first: 200));
        shell.Write("spec.json", """{ "horizon": 9, "models": ["naive", "average"], "set": { "window": [2, 4] }, "target": "demand" }""");

        Assert.Equal(200, (int)(await shell.Run("upload load.csv --name shop --json")).Json["rows"]);
        var search = (await shell.Run("search shop --spec spec.json --horizon 2 --json")).Json;
        Assert.Equal(2, (int)(await shell.Run("append shop more.csv --json")).Json["version"]);
        var forecast = (await shell.Run("predict shop --levels none --json")).Json;

        Assert.Equal(["naive", "average", "average"], search["leaderboard"].AsArray().Select(row => (string)row["model"]));
        Assert.Null(search["forecast"]);
        Assert.Null(forecast["leaderboard"]);
        Assert.Equal(
            """[{"group":null,"series":"demand","time":"2024-01-09T09:00:00","step":1,"value":77},""" +
            """{"group":null,"series":"demand","time":"2024-01-09T10:00:00","step":2,"value":77}]""",
            forecast["forecast"].ToJsonString());
        Assert.Equal(search["leaderboard"].ToJsonString(), (await shell.Run("leaderboard shop --json")).Json["leaderboard"].ToJsonString());
        Assert.Matches(@"shop\s+2\s+201.*(just now|min ago)", (await shell.Run("datasets")).Output);
        Assert.Matches(@"s-1\s+shop\s+done\s+3.*(just now|min ago)", (await shell.Run("status")).Output);
        Assert.Matches(@"naive.*s-1.*(just now|min ago)", (await shell.Run("champions shop")).Output);
    }

    [Fact]
    public async Task Inspect_describes_a_file_and_touches_no_store()
    {
        shell.Write("waves.csv", Csv.Waves());

        var report = (await shell.Run("inspect waves.csv --json")).Json;

        Assert.Equal(
            (600, "PT1H", "2024-01-01T00:00:00", "[24]"),
            ((int)report["rows"], (string)report["step"], (string)report["start"], report["periods"].ToJsonString()));
        Assert.Equal(["time", "target", "target"], report["columns"].AsArray().Select(column => (string)column["role"]));
        Assert.False(Directory.Exists(shell.Home.Path));
    }

    [Theory]
    [InlineData("inspect", 2, "known")]
    [InlineData("inspect", 3, "past")]
    [InlineData("upload", 3, "past")]
    public async Task Given_the_horizon_a_file_is_read_as_forecast_would_read_it(string command, int horizon, string role)
    {
        shell.Write("shop.csv", Csv.Hourly("sales,price", 50, row => $"{(row < 48 ? $"{row % 7}" : "")},{row % 5}"));

        var report = (await shell.Run($"{command} shop.csv --target sales --horizon {horizon} --json")).Json;

        Assert.Equal(role, (string)report["columns"].AsArray().Single(column => (string)column["name"] == "price")["role"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_winner_that_fails_on_the_test_part_comes_with_cautions(bool changes)
    {
        var random = new Random(1);
        shell.Write("y.csv", Csv.Hourly(
            "y", 440, row => $"{(changes && row >= 400 ? Math.Pow(1.3, row - 385) : row % 5 * 9 + random.NextDouble())}"));

        var output = (await shell.Run("forecast y.csv --horizon 1 --split 300,400 --models naive,seasonal-naive --set period=5")).Output;

        Assert.Contains("Forecast by seasonal-naive", output, StringComparison.Ordinal);
        Assert.Equal(changes, output.Contains("Take care: on the test part, naive did better than the winner", StringComparison.Ordinal));
        Assert.Equal(changes, output.Contains("Take care: the winner's 80% intervals held only", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(49, 1)]
    [InlineData(50, 2)]
    [InlineData(240, 4)]
    public void The_forecasts_table_has_as_many_series_as_fit_the_terminal(int width, int series)
    {
        var points = Enumerable.Range(1, 9)
            .Select(number => new List<ForecastPoint> { new(null, $"a-long-name-of-18{number}", null, 1, 5) });

        var columns = Cli.Output.ForecastView.Columns([.. points], width, out var shown);

        Assert.Equal((series, 1 + series), (shown, columns.Count));
    }

    [Fact]
    public async Task Models_lists_the_catalogue_with_parameters()
    {
        var models = (await shell.Run("models --json")).Json["models"].AsArray();

        Assert.Equal(Models.Catalogue.All.Select(model => model.Name), models.Select(model => (string)model["name"]));
        Assert.Contains(
            "hidden", models.Single(m => (string)m["name"] == "lstnet-skip")["parameters"].AsArray().Select(p => (string)p["name"]));
    }

    [Fact]
    public async Task Help_ends_with_an_example() =>
        Assert.Contains(
            "Example:\n  almanac forecast load.csv", (await shell.Run("forecast --help")).Succeeded().Output, StringComparison.Ordinal);
}
