using System.CommandLine;
using System.Diagnostics;
using Almanac.Cli.Commands;
using Almanac.Cli.Options;
using Almanac.Client;
using Almanac.Grains;
using Almanac.Silo;
using Almanac.Silo.Home;
using Almanac.Silo.Hosting;
using Almanac.Silo.Slots;

namespace Almanac.Cli;

/// <summary>One command's connection to its home folder, made on first use.</summary>
internal sealed class HomeConnection : IAsyncDisposable
{
    private readonly HomeFolder home;
    private readonly HomeLink link;
    private readonly int? slots;
    private readonly bool handsOver;

    /// <param name="trains">The command stays while trials run, so it offers slots if it hosts the home folder.</param>
    public HomeConnection(ParseResult given, bool trains)
    {
        // Unlike a cluster, this machine will not gain a GPU while the search waits.
        if (given.GetValue(SearchOptions.Device) == DeviceChoice.Cuda)
        {
            Devices.FindGpus(DeviceChoice.Cuda);
        }

        home = new HomeFolder(given.GetValue(CommonOptions.Home));
        slots = given.GetValue(SearchOptions.Slots);
        if (slots > AlmanacOptionsValidator.MostSlots)
        {
            throw new InputException($"--slots is {slots}; one machine offers at most {AlmanacOptionsValidator.MostSlots}.");
        }

        handsOver = given.CommandResult.Command is not WorkCommand;
        link = new HomeLink(home, new AlmanacOptions
        {
            SiloName = "embedded",
            Roles = trains ? $"{Roles.Serving},{Roles.Training}" : Roles.Serving,
            Slots = slots,
            CheckpointEvery = TimeSpan.FromSeconds(5),
            SuspendTime = TimeSpan.FromSeconds(3),
        });
        Client = new OrleansAlmanacClient(link);
    }

    public IAlmanacClient Client { get; }

    /// <summary>Leaves detached searches to a background process, if this one was running them.</summary>
    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        if (handsOver && link.LeftDetachedSearches)
        {
            string[] size = slots is null ? [] : [SearchOptions.Slots.Name, $"{slots}"];
            Process.Start(AlmanacExecutable.StartInfo([WorkCommand.Word, CommonOptions.Home.Name, home.Path, .. size]))?.Dispose();
        }
    }
}
