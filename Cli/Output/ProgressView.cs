using Spectre.Console;

namespace Almanac.Cli.Output;

/// <summary>A running search: redrawn in place on a terminal, and a line now and then in a log.</summary>
internal static class ProgressView
{
    private const int TrialsShown = 6;
    private const double SecondsBetweenLines = 5;

    /// <returns>The last status.</returns>
    public static async Task<SearchStatus> Follow(Screen screen, SearchStatus search, IAsyncEnumerable<SearchStatus> updates)
    {
        if (!Console.IsErrorRedirected && screen.Progress.Profile.Capabilities.Ansi)
        {
            await screen.Progress.Live(Draw(search)).AutoClear(true).StartAsync(async live =>
            {
                await foreach (var update in updates)
                {
                    live.UpdateTarget(Draw(search = update));
                }
            });
        }
        else
        {
            var (loggedAt, loggedReason) = (search.Seconds, search.Reason);
            await foreach (var update in updates)
            {
                search = update;
                if (!search.HasEnded
                    && (search.Seconds - loggedAt >= SecondsBetweenLines || Obstacle(search) is { } reason && reason != loggedReason))
                {
                    screen.Note($"{Headline(search)} {Obstacle(search)}".TrimEnd());
                    (loggedAt, loggedReason) = (search.Seconds, Obstacle(search));
                }
            }
        }

        var unstarted = search is { State: SearchState.Done, Trials.Waiting: > 0 and var left }
            ? $" The budget left {left:N0} untried."
            : "";
        screen.Note($"Ran {Words.Count(Ended(search), "trial")} in {search.Seconds:0.0} s.{unstarted}");
        screen.Note("");
        return search;
    }

    private static string? Obstacle(SearchStatus search) =>
        search.Refitting ? "The winner is learning from the newest rows." : search.Trials.Running == 0 ? search.Reason : null;

    private static int Ended(SearchStatus search) => search.Trials.Done + search.Trials.Failed + search.Trials.Pruned;

    private static string Headline(SearchStatus search)
    {
        var best = search.Best is { } trial ? $" Best: {Words.Trial(trial)}, {Words.Score(trial, search.Setup.Metric)}." : "";
        var trials = SetupView.HasSetLength(search.Setup)
            ? $"{Ended(search):N0} of {search.Trials.Planned:N0} trials"
            : Words.Count(Ended(search), "trial");
        return $"{search.Seconds,3:0} s  {trials}.{best}";
    }

    private static Rows Draw(SearchStatus search) => new(search.Running.Take(TrialsShown)
        .Select(trial =>
            $"       {Words.Trial(trial)}" + (trial.Epochs > 0 ? $": epoch {trial.Epochs}, {Words.Score(trial, search.Setup.Metric)}" : ""))
        .Concat(Obstacle(search) is { } reason ? [$"       {reason}"] : [])
        .Select(line => new Text(Screen.Printable(line), new Style(decoration: Decoration.Dim)))
        .Prepend(new Text(Screen.Printable(Headline(search)))));
}
