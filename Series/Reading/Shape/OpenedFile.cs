using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Formats;

namespace Almanac.Series.Reading.Shape;

/// <summary>A file as a table with a row for each time: its cells, its header and its first rows of data.</summary>
/// <param name="Source">The cells as the file has them, which differ where time runs across its columns.</param>
internal sealed record OpenedFile(string Name, CellReader Source, CellReader Cells, Header Header, Preview Body, TurnedRows? Turned)
{
    /// <summary>The columns that name the series of a turned file.</summary>
    public IReadOnlyList<string> Ids => [.. Header.Columns.Take(Turned?.Ids.Count ?? 0)];

    /// <param name="ids">The columns that name a series, where they are known.</param>
    public static T Use<T>(DataSource data, ReadOptions options, IReadOnlyList<string> ids, List<string> notes, Func<OpenedFile, T> read)
    {
        try
        {
            using var source = FileFormats.Open(data, options);
            var preview = Filled(source, data.Name);
            var turn = options.Layout is TableLayout.Wide or TableLayout.Long || (options.Layout is null && options.Time.Count > 0)
                ? null
                : Turn.Find(preview.Where((_, line) => line >= Math.Min(options.Header ?? 0, preview.Lines[^1])),
                    isCertain: options.Layout == TableLayout.Rows);
            var turned = turn is null ? null : new TurnedRows(source, turn, ids, data.Name);
            using var cells = turned?.Reader() ?? source;
            if (turned is not null)
            {
                notes.Add(turned.Note);
                preview = Filled(cells, data.Name);
            }

            var header = Header.Find(
                preview, new HeaderRows(preview, new MissingMarkers(options.Missing), options.Header, cells.StartsWithNames), notes);
            var body = preview.Where((row, line) => line >= header.FirstLine && row.Length >= header.LeastCells
                && !CellKinds.OpensComment(row[0]) && row.Any(CellKinds.IsValue) && !CellKinds.IsTotal(row[0]));
            var result = read(new OpenedFile(data.Name, source, cells, header, body, turned));
            notes.InsertRange(0, source.Notes);
            return result;
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"'{data.Name}' is a damaged or incomplete archive: {error.Message}", error);
        }
        catch (IOException error)
        {
            throw new InputException($"Cannot read '{data.Name}': {error.Message}", error);
        }
    }

    private static Preview Filled(CellReader cells, string name) =>
        Preview.Of(cells) is { Rows.Count: > 0 } preview ? preview : throw new InputException($"'{name}' is empty.");
}
