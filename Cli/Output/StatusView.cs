namespace Almanac.Cli.Output;

internal static class StatusView
{
    public static void Write(Screen screen, ClusterStatus cluster)
    {
        screen.Table(["Silo", "Address", "Roles", "Slots busy"], cluster.Silos.Select(silo => new[]
        {
            silo.Name,
            silo.Address.Split('@')[0],
            string.Join(", ", silo.Roles),
            string.Join(", ", silo.Slots.GroupBy(slot => slot.Device).Select(Occupancy).DefaultIfEmpty("no slots")),
        }));
        screen.Line();
        Write(screen, cluster.Searches);
    }

    public static void Write(Screen screen, IReadOnlyList<SearchStatus> searches)
    {
        if (searches.Count == 0)
        {
            screen.Line("No searches yet.");
            return;
        }

        string[] headers = ["Search", "Dataset", "State", ">Done", ">Running", ">Waiting", ">Failed", ">Seconds", "Started", "Best"];
        screen.Table(headers, searches.Select(search => new[]
        {
            search.Id,
            search.Dataset,
            search.State.ToString().ToLowerInvariant(),
            $"{search.Trials.Done:N0}",
            $"{search.Trials.Running:N0}",
            search.HasEnded ? "" : $"{search.Trials.Waiting:N0}",
            $"{search.Trials.Failed:N0}",
            $"{search.Seconds:0}",
            Words.Ago(search.CreatedAt),
            search.Best is { } best ? $"{best.Model}, {Words.Score(best, search.Setup.Metric)}" : "",
        }));
        foreach (var search in searches)
        {
            if (search.State == SearchState.Paused)
            {
                screen.Line($"{search.Id} rests at its checkpoints; the command that started it resumes it.");
            }
            else if (search.Reason is { } reason)
            {
                screen.Line(search.HasEnded ? $"{search.Id}: {reason}" : $"{search.Id} has trials waiting. {reason}");
            }
        }
    }

    private static string Occupancy(IGrouping<string, SlotInfo> device) =>
        $"{device.Count(slot => slot.Search is not null)} of {device.Count()} on {device.Key}";
}
