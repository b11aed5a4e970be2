using System.CommandLine;
using System.Diagnostics;
using Almanac.Cli.Commands;
using Almanac.Cli.Options;
using Almanac.Client;
using Almanac.Silo;
using Almanac.Silo.Home;

namespace Almanac.Cli;

/// <summary>One command's connection to Almanac, made on first use.</summary>
internal sealed class Connection : IAsyncDisposable
{
    private readonly HomeFolder home;
    private readonly HomeLink link;
    private readonly int? slots;
    private readonly bool handsOver;

    /// <param name="trains">The command stays while trials run, so it offers slots if it hosts the home folder.</param>
    public Connection(ParseResult given, bool trains)
    {
        home = new HomeFolder(given.GetValue(CommonOptions.Home));
        slots = given.GetResult(SearchOptions.Slots) is null ? null : given.GetValue(SearchOptions.Slots);
        handsOver = given.CommandResult.Command is not WorkCommand;
        link = new HomeLink(home, trains ? slots ?? Environment.ProcessorCount : 0);
        Client = new OrleansAlmanacClient(link);
    }

    public IAlmanacClient Client { get; }

    /// <summary>Leaves detached searches to a background process, if this one was running them.</summary>
    public async ValueTask DisposeAsync()
    {
        var unfinished = handsOver && link.IsHost && (await Client.GetStatusAsync()).Searches.Any(WorkCommand.NeedsWorker);
        await Client.DisposeAsync();
        if (unfinished)
        {
            string[] size = slots is null ? [] : [SearchOptions.Slots.Name, $"{slots}"];
            Process.Start(AlmanacExecutable.StartInfo([WorkCommand.Word, CommonOptions.Home.Name, home.Path, .. size]))?.Dispose();
        }
    }
}
