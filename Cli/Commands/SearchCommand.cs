using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class SearchCommand() : AlmanacCommand(
    "search",
    "Search for a stored dataset's best model.",
    "load --horizon 24 --models lstnet-skip --set hidden=32,64 --set window=72,168",
    [Dataset, .. SearchOptions.All, ReadingOptions.Fill, Detach])
{
    private static readonly Option<bool> Detach = OptionKinds.Flag("--detach", "Return at once, and let the search run on.");

    /// <summary>Shows a search's progress until it ends, and returns its whole leaderboard.</summary>
    public static async Task<Leaderboard> Follow(
        IAlmanacClient client, StartedSearch started, Screen screen, CancellationToken cancellationToken)
    {
        var search = started.Search;
        SetupView.Write(screen, started);
        screen.Rehearse();
        try
        {
            search = await ProgressView.Follow(screen, search, client.WatchSearchAsync(search.Id, cancellationToken));
        }
        catch (OperationCanceledException)
        {
            screen.Note(search.Detached
                ? $"Interrupted. Search {search.Id} runs on: the same command watches it again, and 'almanac cancel {search.Id}' stops it."
                : $"Interrupted. Nothing is lost: the same command resumes search {search.Id}.");
            throw;
        }

        if (search.State == SearchState.Cancelled)
        {
            throw new AlmanacException(
                $"Search {search.Id} was cancelled. 'almanac leaderboard {search.Dataset}' shows the trials it finished.");
        }

        return search.State == SearchState.Done
            ? await LeaderboardCommand.Read(client, search.Dataset, new() { Search = search.Id }, int.MaxValue, cancellationToken)
            : throw new AlmanacException(search.Reason ?? $"Search {search.Id} failed.");
    }

    protected override bool Trains(ParseResult given) => !given.GetValue(Detach);

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var stays = !given.GetValue(Detach);
        var settings = stays ? SearchOptions.Read(given) : SearchOptions.Read(given) with { Resume = false, PauseWhenUnwatched = false };
        var started = await client.StartSearchAsync(given.GetRequiredValue(Dataset), settings, cancellationToken);
        if (stays)
        {
            var board = await Follow(client, started, screen, cancellationToken);
            screen.Show(ResultDocument.Of(board), () => LeaderboardView.Write(screen, board));
            return;
        }

        var search = started.Search;
        SetupView.Write(screen, started);
        screen.Show(
            new ResultDocument(search.Dataset, search.Id) { Setup = search.Setup },
            () => screen.Line($"Started search {search.Id}. 'almanac status {search.Id}' shows how far it is."));
    }
}
