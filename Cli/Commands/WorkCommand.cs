using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;
using Almanac.Silo;

namespace Almanac.Cli.Commands;

/// <summary>The background process that other commands leave behind for a home folder's detached searches.</summary>
internal sealed class WorkCommand : AlmanacCommand
{
    public const string Word = "work";

    public WorkCommand()
        : base(Word, "Run the detached searches of a home folder until none is left.", "", SearchOptions.Slots) => Hidden = true;

    protected override bool IsLocal => true;

    protected override bool Trains(ParseResult given) => true;

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        Posix.LeaveTerminal();
        while ((await client.GetStatusAsync(cancellationToken)).Searches.FirstOrDefault(s => s.Detached && !s.HasEnded) is { } search)
        {
            await client.WatchSearchAsync(search.Id, cancellationToken).LastAsync(cancellationToken);
        }
    }
}
