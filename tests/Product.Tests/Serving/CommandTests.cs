using System.Text.Json.Nodes;

namespace Almanac.Product.Tests.Serving;

/// <summary>The commands of serving, through the real executable.</summary>
public sealed class CommandTests : IDisposable
{
    private readonly RealCluster cluster = new("");

    private Shell Shell => cluster.Shell;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public Task They_work_on_the_home_folder() => Tour("");

    [Fact]
    public async Task They_work_on_a_server_over_TLS_which_other_commands_find_by_its_home()
    {
        cluster.NewCertificate("silo");
        var url = $"https://127.0.0.1:{Ports.Next()}";
        using var server = Shell.Start(
            $"serve --urls {url} --slots 1 --api-key {RealCluster.Key} --Almanac:SiloName served " +
            "--Kestrel:Certificates:Default:Path silo.crt --Kestrel:Certificates:Default:KeyPath silo.key");
        await server.Says("Almanac is ");

        Assert.Equal("served", (string)(await Shell.Run("status --json")).Json["silos"][0]["name"]);
        Shell.Variables["ALMANAC_SERVER"] = url;
        Assert.Matches("^almanac: TLS with .* --trust", (await Shell.Run("datasets")).Errors);
        Shell.Variables["ALMANAC_TRUST"] = "silo.crt";
        Assert.Matches("^almanac: The server needs an API key", (await Shell.Run("datasets")).Errors);
        Shell.Variables["ALMANAC_API_KEY"] = RealCluster.Key;
        await Tour($"--server {url} --home unused");

        Assert.False(Directory.Exists(Shell.File("unused")));
    }

    private async Task Tour(string where)
    {
        Shell.Write("load.csv", Csv.Hourly("y", 200, row => $"{row % 5}"));
        Shell.Write("more.csv", Csv.Hourly("y", 3, row => $"{row % 5}", first: 200));
        Shell.Write("window.csv", Csv.Hourly("y", 4, row => $"{70 + row}"));
        await Run("forecast load.csv --horizon 3 --models naive --slots 1");

        Assert.Equal(2, (int)(await Run("predict load --origin 7"))["forecast"][0]["value"]);
        Assert.Equal(73, (int)(await Run("predict load --window window.csv"))["forecast"][0]["value"]);
        Assert.True((bool)(await Run("pin load"))["pinned"]);
        Assert.False((bool)(await Run("unpin load"))["pinned"]);
        await Run("export load load.almanac");
        Assert.Equal("s-2", (string)(await Run("import load load.almanac"))["model"]["search"]);
        Assert.Equal("s-1", (string)(await Run("rollback load"))["model"]["search"]);
        await Run("delete load --search s-2");

        await Run("retrain load --horizon 3 --models seasonal-naive --set period=5 --after-rows 3");
        await Run("append load more.csv");

        // No command that trains is typed after the append, so its search runs only if the append saw to that.
        await Wait.Until(
            () => Run("champions load"), listed => (string)listed["champions"][0]["model"]["model"] == "seasonal-naive");
        var live = await Run("live load");
        Assert.Equal(("s-3", 3.0), ((string)live["retrainingSearch"], (double)live["models"][0]["errors"]["mae"]));
        await Run("delete load");
        Assert.Equal(2, (await Shell.Run($"predict load {where}")).Code);

        async Task<JsonNode> Run(string line) => (await Shell.Run($"{line} --json {where}")).Json;
    }
}
