namespace Almanac.Cli.Output;

internal static class DatasetView
{
    public static void Show(Screen screen, UploadResult upload)
    {
        foreach (var note in upload.File.Notes)
        {
            screen.Note(note);
        }

        screen.Show(upload.Dataset, () => Write(screen, [upload.Dataset]));
    }

    public static void Write(Screen screen, IReadOnlyList<DatasetInfo> datasets)
    {
        if (datasets.Count == 0)
        {
            screen.Line("No datasets yet. 'almanac upload FILE' stores one.");
            return;
        }

        string[] headers = ["Dataset", ">Version", ">Rows", ">Groups", ">Targets", "Step", "From", "To", "Updated"];
        screen.Table(headers, datasets.Select(dataset => new[]
        {
            dataset.Name,
            $"{dataset.Version}",
            $"{dataset.Rows:N0}",
            $"{dataset.Groups:N0}",
            $"{dataset.Columns.Count(column => column.Role == ColumnRole.Target):N0}",
            dataset.Step ?? "",
            Words.Time(dataset.Start),
            Words.Time(dataset.End),
            Words.Ago(dataset.UpdatedAt),
        }));
    }
}
