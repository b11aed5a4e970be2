using System.Diagnostics;
using System.Text.Json.Nodes;
using Almanac.Silo;

namespace Almanac.Benchmarks.Serving;

/// <summary>The real "almanac serve" with two slots and a key, on loopback and a scratch home.</summary>
internal sealed class BenchServer : IAsyncDisposable
{
    private readonly DirectoryInfo home = Directory.CreateTempSubdirectory("almanac-benchmark-");
    private readonly Process process;

    public BenchServer(params string[] settings)
    {
        var start = AlmanacExecutable.StartInfo(
            ["serve", "--json", "--home", home.FullName, "--urls", "http://127.0.0.1:0", "--slots", "2", .. settings]);
        (start.Environment["Almanac__ApiKey"], start.RedirectStandardError) = (Key, false);
        process = Process.Start(start)!;
        var printed = "";
        while (!printed.EndsWith('}'))
        {
            printed += process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The server did not start.");
        }

        Client = AlmanacClient.ForServer(Url = (string)JsonNode.Parse(printed)!["urls"]![0]!, new() { ApiKey = Key });
    }

    public string Key { get; } = Guid.NewGuid().ToString();

    public string Url { get; }

    public IAlmanacClient Client { get; }

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        process.Dispose();
        home.Delete(recursive: true);
    }
}
