namespace Almanac.Cli.Output;

/// <summary>The first lines of a search: everything that was decided for the user.</summary>
internal static class SetupView
{
    public static void Write(Screen screen, StartedSearch started)
    {
        var (search, setup) = (started.Search, started.Search.Setup);
        if (started.File is { } file)
        {
            screen.Note($"Dataset {search.Dataset} has {FileView.Summary(file)}");
        }

        foreach (var note in (started.File?.Notes ?? []).Concat(setup.Notes))
        {
            screen.Note($"  {note}");
        }

        screen.Note(
            $"Split: {setup.TrainingRows:N0} rows to train, {setup.ValidationRows:N0} to validate{From(setup.ValidationStart)}, " +
            $"{setup.TestRows:N0} to test{From(setup.TestStart)}; stride {setup.Stride}. " +
            (setup.Periods is [] ? "No period found in the training rows." : FileView.Periods(setup.Periods)));
        var trials = HasSetLength(setup) ? Words.Count(search.Trials.Planned, "trial") : "trials";
        var budget = setup.BudgetSeconds is { } seconds ? $", within {seconds:0.###} s" : "";
        screen.Note(started.Resumed
            ? $"Resuming search {search.Id} from its checkpoints: {search.Trials.Done} {(HasSetLength(setup) ? "of " : "")}{trials} done."
            : $"Search {search.Id}: {trials} ranked by {setup.Metric}{budget}.");
    }

    /// <summary>Otherwise a sampler goes on for as long as the budget lasts.</summary>
    public static bool HasSetLength(SearchSetup setup) => setup.Sampler == SamplerChoice.Grid || setup.BudgetSeconds is null;

    private static string From(Timestamp? start) => start is null ? "" : $" (from {Words.Time(start)})";
}
