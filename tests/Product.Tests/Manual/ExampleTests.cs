using System.Diagnostics;

namespace Almanac.Product.Tests.Manual;

/// <summary>The manual's examples, taken from its pages and run as written, apart from the server's port.</summary>
public sealed class ExampleTests : IDisposable
{
    private const string UsualUrl = "http://localhost:5000", Python = "/usr/bin/python3";

    private readonly RealCluster cluster = new("");

    public ExampleTests()
    {
        Directory.CreateDirectory(Shell.File("samples"));
        File.Copy(Repository.File("samples/grid-load.csv"), Shell.File("samples/grid-load.csv"));
        File.Copy(Repository.File("samples/grid-load.csv"), Shell.File("load.csv"));
    }

    private Shell Shell => cluster.Shell;

    public void Dispose() => cluster.Dispose();

    /// <summary>Its lines that pack and install are run by .ci/packages.</summary>
    [Fact]
    public async Task The_commands_of_the_README_forecast_and_serve()
    {
        var lines = new Page("README.md").Code("sh").Replace("dotnet run --project Cli -c Release --", "almanac").Split('\n')
            .Where(line => line.StartsWith("almanac ", StringComparison.Ordinal))
            .Select(line => line["almanac ".Length..].Split('#')[0].Trim()).ToList();
        Assert.Equal("serve", lines[^1]);

        foreach (var line in lines[..^1])
        {
            var isFullMinute = line.StartsWith("forecast", StringComparison.Ordinal) && !line.Contains("--budget");
            (await Shell.Run(isFullMinute ? $"{line} --budget 4s" : line)).Succeeded();
        }

        Assert.Equal(1 + 24, (await File.ReadAllLinesAsync(Shell.File("next.csv"), Wait.Token)).Length);
        Assert.Contains("north", await File.ReadAllTextAsync(Shell.File("page.html"), Wait.Token), StringComparison.Ordinal);
        await using var client = AlmanacClient.ForServer((await cluster.Add()).Url);
        Assert.Equal(2, (await client.ListDatasetsAsync(Wait.Token)).Count);
    }

    [Fact]
    public async Task The_curl_and_Python_examples_search_append_and_forecast()
    {
        Assert.SkipUnless(File.Exists(Python) && (await Run(Python, "-c", "import requests")).Code == 0, "Python lacks requests.");
        var (page, url) = (new Page("docs/http.md"), (await cluster.Add()).Url);
        const string Strict = """almanac() { :; }; curl() { command curl --silent --fail-with-body "$@" && echo; }; set -e""";

        var curl = (await Run("bash", "-c", $"{Strict}\n{page.Code("sh").Replace(UsualUrl, url)}")).Succeeded();
        var python = (await Run(Python, "-c", page.Code("python").Replace(UsualUrl, url))).Succeeded();

        Assert.Matches(
            """(?s)"state":"done".*"series":"north","time":"2026-01-01T00:00:00","step":1,"value":[\d.]+,"lo50":""", curl.Output);
        Assert.Matches(@"\A(north 2026-01-0\dT[\d:]+( [\d.]+){3}\n){24}east 2026-01-01T01:00:00 ", python.Output);
    }

    [Fact]
    public async Task The_examples_of_the_SDK_are_one_program_that_runs()
    {
        var days = Enumerable.Range(-200, 208).Select(day => (Day: day, Date: $"{new DateOnly(2026, 1, 5).AddDays(day):O}")).ToList();
        var random = new Random(1);
        var sales = days.Select((one, row) => (one.Day, Row: $"{one.Date},east,{40 + row % 7 * 9 + random.Next(3)},2.5")).ToList();
        WriteCsv("sales.csv", "time,shop,sales,price", sales.Where(one => one.Day < 0).Select(one => one.Row));
        WriteCsv("last-weeks.csv", "time,shop,sales,price", sales.Where(one => one.Day is > -35 and <= 0).Select(one => one.Row));
        WriteCsv("planned-prices.csv", "time,shop,price", days.Where(one => one.Day > 0).Select(one => $"{one.Date},east,2.5"));
        Shell.Write("Program.cs", new Page("docs/sdk.md").Code("csharp"));
        var sdk = Repository.File($"samples/GridSearch/bin/{new DirectoryInfo(AppContext.BaseDirectory).Parent.Name}/net10.0");
        Shell.Write("Program.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <WarningsAsErrors>nullable</WarningsAsErrors>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{sdk}/*.dll" />
              </ItemGroup>
            </Project>
            """);
        var build = await Run("dotnet", "build", "--output", "out", "--disable-build-servers");
        Assert.True(build.Code == 0, build.Output);
        Shell.Variables["ALMANAC_SERVER"] = (await cluster.Add()).Url;

        var output = (await Run("dotnet", "out/Program.dll")).Succeeded().Output;

        Assert.Matches(@"\nnorth at 2026-01-01T00:00:00: \d+, and 80% sure of \d+ to \d+\n(ar|seasonal-naive): [\d.]+\n\z", output);
    }

    private void WriteCsv(string name, string header, IEnumerable<string> rows) => Shell.Write(name, string.Join('\n', [header, .. rows]));

    private async Task<Exit> Run(string program, params string[] arguments)
    {
        using var process = Shell.Start(new ProcessStartInfo(program, arguments) { Environment = { ["no_proxy"] = "*" } });
        return await process.Exit();
    }
}
