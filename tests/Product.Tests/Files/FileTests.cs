using System.Text.Json.Nodes;
using Almanac.Silo;

namespace Almanac.Product.Tests.Files;

public sealed class FileTests : IDisposable
{
    private readonly Shell shell = new();

    [Fact]
    public async Task Forecasts_skip_weekends_and_are_written_by_extension_with_formulas_as_text()
    {
        var days = Enumerable.Range(1, 26).Where(day => day % 7 is not (6 or 0));
        shell.Write("prices.csv", "Datum;=1+1\n" + string.Concat(days.Select(day => $"{day:00}.01.2024;-{day % 4},5\n")));

        (await shell.Run("forecast prices.csv --horizon 2 --models naive --out next.csv")).Succeeded();
        (await shell.Run("predict prices --out next.json")).Succeeded();
        (await shell.Run("predict prices --out next.parquet")).Succeeded();

        Assert.StartsWith(",'=1+1,2024-01-29T00:00:00,1,-2.5", File.ReadAllLines(shell.File("next.csv"))[1], StringComparison.Ordinal);
        var point = JsonNode.Parse(File.ReadAllText(shell.File("next.json")))[1];
        Assert.Equal(("=1+1", "2024-01-30T00:00:00", -2.5), ((string)point["series"], (string)point["time"], (double)point["value"]));
        var parquet = DataSource.FromFile(shell.File("next.parquet")).Inspect();
        Assert.Equal(("2024-01-29T00:00:00", -2.5), (parquet.Start.ToString(), parquet.Columns.Single(c => c.Name == "value").Mean));
    }

    [Fact]
    public async Task An_append_keeps_the_zone_and_may_spell_its_dates_otherwise()
    {
        shell.Write("load.csv", "time,y\n2024-03-31 00:00,5\n2024-03-31 01:00,3\n");
        shell.Write("more.csv", "time,y\n31|03|24 3h,4\n");
        (await shell.Run("upload load.csv --time-zone Europe/Berlin")).Succeeded();

        var dataset = (await shell.Run("append load more.csv --json --time-format", "%d|%m|%y %Hh")).Json;

        Assert.Equal((3, "2024-03-31T03:00:00+02:00"), ((int)dataset["rows"], (string)dataset["end"]));
    }

    [Fact]
    public async Task A_dash_reads_standard_input()
    {
        var start = AlmanacExecutable.StartInfo(["inspect", "-", "--json"]);
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        using var process = System.Diagnostics.Process.Start(start);
        await process.StandardInput.WriteAsync(Csv.Waves(rows: 50));
        process.StandardInput.Close();

        Assert.Equal(50, (int)JsonNode.Parse(await process.StandardOutput.ReadToEndAsync(Wait.Token))["rows"]);
    }

    public void Dispose() => shell.Dispose();
}
