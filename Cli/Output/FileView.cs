namespace Almanac.Cli.Output;

internal static class FileView
{
    private const int ColumnsShown = 60;

    public static string Summary(FileReport file)
    {
        var targets = Words.Count(file.Columns.Count(column => column.Role == ColumnRole.Target), "target");
        var covariates = file.Columns.Count(column => column.Role is ColumnRole.Past or ColumnRole.Known);
        var groups = file.Groups > 1 ? $" in {Words.Count(file.Groups, "group")}" : "";
        var times = file.Step is null ? "no times" : $"{Words.Time(file.Start)} to {Words.Time(file.End)}, step {file.Step}";
        return $"{Words.Count(file.Rows, "row")}{groups}: {targets}, {Words.Count(covariates, "covariate")}; {times}.";
    }

    public static string Periods(IReadOnlyList<int> periods) =>
        periods.Count == 0 ? "No period found." : $"Periods: {string.Join(", ", periods)}.";

    public static void Write(Screen screen, FileReport file)
    {
        screen.Heading(Summary(file));
        screen.Table(["Column", "Role", "Kind", ">Values", ">Mean", ">Min", ">Max"], file.Columns.Take(ColumnsShown).Select(column => new[]
        {
            column.Name,
            column.Role.ToString().ToLowerInvariant(),
            column.Kind.ToString().ToLowerInvariant(),
            $"{column.Count:N0}",
            Words.Number(column.Mean),
            Words.Number(column.Min),
            Words.Number(column.Max),
        }));
        if (file.Columns.Count > ColumnsShown)
        {
            screen.Line($"{ColumnsShown} of {file.Columns.Count:N0} columns shown; --json has all.");
        }

        foreach (var note in file.Notes.Prepend(Periods(file.Periods)))
        {
            screen.Line(note);
        }
    }
}
