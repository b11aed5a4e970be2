using System.Text.Json.Nodes;
using Almanac.Client;
using Almanac.Silo.Home;
using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.CommandLine;

public sealed class InterruptionTests : IDisposable
{
    private const string Network = "--horizon 3 --models lstnet-skip --set hidden=4 --set window=24 --set patience=1000000 --json";
    private const string Endless = $"{Network} --set epochs=1000000";

    private readonly Shell shell = new();

    public InterruptionTests() => shell.Write("waves.csv", Csv.Waves());

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task After_Ctrl_C_the_same_command_resumes_and_scores_as_an_undisturbed_one()
    {
        const string Line = $"forecast waves.csv {Network} --set epochs=300";
        using var first = shell.Start(Line);
        await Training(first);
        first.Send(Signal.Interrupt);
        var interrupted = await first.Exit();
        Assert.Equal(1, await Checkpoints());
        Assert.Equal("paused", (string)(await shell.Run("status s-1 --json")).Json["state"]);

        var resumed = await shell.Run(Line);
        var undisturbed = await shell.Run(Line);

        Assert.Equal(1, interrupted.Code);
        Assert.Contains("the same command resumes search s-1", interrupted.Errors, StringComparison.Ordinal);
        Assert.Contains("Resuming search s-1", resumed.Errors, StringComparison.Ordinal);
        Assert.Equal((2, 1), ((int)resumed.Json["best"]["attempts"], (int)undisturbed.Json["best"]["attempts"]));
        Assert.Equal(undisturbed.Json["best"]["validation"].ToJsonString(), resumed.Json["best"]["validation"].ToJsonString());
        Assert.Equal(undisturbed.Json["forecast"].ToJsonString(), resumed.Json["forecast"].ToJsonString());
    }

    [Fact]
    public async Task After_a_crash_no_trainer_is_left_and_the_same_command_resumes_from_the_checkpoint()
    {
        using var first = shell.Start($"forecast waves.csv {Endless}");
        var trainer = await Training(first);
        await Wait.Until(Checkpoints, count => count == 1);
        first.Send(Signal.Kill);
        await Wait.Until(() => !AlmanacProcess.IsRunning(trainer));

        using var second = shell.Start($"forecast waves.csv {Endless}");
        await second.Says("Resuming search s-1");
        var status = await Wait.Until(Status, status => status["searches"][0]["running"].AsArray().Count == 1);

        var trial = status["searches"][0]["running"][0];
        Assert.Equal(2, (int)trial["attempts"]);
        Assert.InRange((double)trial["seconds"], 5, double.MaxValue);
    }

    [Fact]
    public async Task Commands_that_start_together_on_one_home_all_succeed()
    {
        var lines = Enumerable.Range(1, 4).Select(seed =>
        {
            Directory.CreateDirectory(shell.File($"{seed}"));
            shell.Write($"{seed}/load.csv", Csv.Hourly("demand", 100, row => $"{seed * 1000 + row % 7}"));
            return $"forecast {seed}/load.csv --horizon 1 --models naive --json";
        }).ToList();

        var exits = await Task.WhenAll(lines.Select(line => shell.Run(line)));

        Assert.Equal([1001, 2001, 3001, 4001], exits.Select(exit => (double)exit.Json["forecast"][0]["value"]));
        Assert.Equal(4, (await shell.Run("datasets --json")).Json["datasets"].AsArray().Count);
    }

    [Fact]
    public async Task A_guest_takes_over_when_the_host_is_killed_and_a_third_command_can_cancel()
    {
        using var host = shell.Start($"forecast waves.csv {Endless} --slots 1");
        await Training(host);
        using var guest = shell.Start($"forecast waves.csv {Endless} --seed 1");
        await guest.Says("Search s-2");

        host.Send(Signal.Kill);
        await Wait.Until(Status, status => (int)status["searches"][0]["trials"]["running"] == 1);

        Assert.Equal(["running", "paused"], (await Status())["searches"].AsArray().Select(search => (string)search["state"]));
        Assert.Equal("cancelled", (string)(await shell.Run("cancel s-2 --json")).Json["state"]);
        Assert.Contains("Search s-2 was cancelled", (await guest.Exit()).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_detached_search_runs_on_after_its_command_has_returned()
    {
        (await shell.Run("upload waves.csv")).Succeeded();

        var started = (await shell.Run("search waves --horizon 3 --models average --set window=1,2,3 --detach --json")).Json;
        await Wait.Until(() => Count("select count(*) from searches where snapshot is null"), ended => ended == 1);

        Assert.Equal("s-1", (string)started["search"]);
        Assert.Equal(3, (await shell.Run("leaderboard waves --json")).Json["leaderboard"].AsArray().Count);
        using var released = await Wait.Until(() => Task.FromResult(shell.Home.TryLock()), held => held is not null);
    }

    private async Task<JsonNode> Status() => (await shell.Run("status --json")).Json;

    /// <summary>Waits until the command's trial is past its first epoch, and gives its trainer's process id.</summary>
    private async Task<int> Training(AlmanacProcess command)
    {
        await command.Says("Search s-1");
        await using var guest = new OrleansAlmanacClient(new HomeLink(shell.Home, new() { Roles = "serving" }));
        var status = await Wait.Until(
            () => guest.GetStatusAsync(Wait.Token),
            status =>
                status.Searches[0].Running.Any(trial => trial.Epochs > 0) && status.Silos[0].Slots.Any(slot => slot.Search is not null));
        return status.Silos[0].Slots.Single(slot => slot.Search is not null).ProcessId.Value;
    }

    private Task<int> Checkpoints() => Count("select count(checkpoint) from trials");

    private async Task<int> Count(string sql)
    {
        await using var database = new SqliteDatabase(shell.Home.DatabaseFile);
        return await database.Read(connection => connection.ExecuteScalarAsync<int>(sql));
    }
}
