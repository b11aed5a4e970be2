using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Rows;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>A file whose cells are parsed and whose rows are placed. Only the columns' roles are still open.</summary>
internal sealed record ParsedFile(FileColumns Columns, Placement Placement, Layout Layout)
{
    /// <summary>Reads a dataset's first file, deciding its layout.</summary>
    public static (ParsedFile File, GivenRoles Given) First(DataSource source, ReadOptions options, List<string> notes) =>
        WithCells(source, (cells, preview) =>
        {
            var header = Header.Find(preview, new MissingMarkers(options.Missing), notes);
            var body = header.IsInFile ? preview.WithoutFirstRow() : preview;
            var given = new GivenRoles(header, options);
            var keys = new KeyColumns(header, body, given, notes);
            var layout = new Layout(header.Columns)
            {
                Time = body.Rows.Count == 0 ? [] : keys.FindTime(),
                Group = keys.FindGroup(),
                Missing = options.Missing,
            };
            var columns = new FileColumns(source.Name, cells, header, layout);
            return (Place(columns, layout, new RowRange(options, layout.Time.Count > 0), grid: null, notes), given);
        });

    /// <summary>Reads a later file by the first one's layout, onto its grid.</summary>
    /// <param name="needed">The columns of values that it must have.</param>
    public static ParsedFile Later(
        DataSource source, Layout layout, TimeGrid grid, IEnumerable<string> needed, List<string> notes) =>
        WithCells(source, (cells, preview) =>
        {
            var header = Header.Match(preview, layout, [.. layout.Keys(), .. needed], source.Name);
            return Place(new FileColumns(source.Name, cells, header, layout), layout, RowRange.All, grid, notes);
        });

    /// <summary>The table of some columns, each with this file's own labels.</summary>
    /// <param name="isWanted">Columns that fail this are left all missing.</param>
    public Table ToTable(IReadOnlyList<Column> columns, Func<Column, bool> isWanted)
    {
        var contents = columns.Select(column => isWanted(column) ? Columns.Values(column.Name)!.As(column.Kind) : default)
            .ToList();
        var groups = Placement.Groups.Select(group => new SeriesGroup(group.Id, group.Start, [
            .. columns.Zip(contents, (column, content) =>
                content.Values is null ? Missing(group.Length) : group.Gather(content.Values, column.Kind)),
        ]));
        var labelled = columns.Zip(contents, (column, content) => column with { Labels = content.Labels ?? [] });
        return new Table(new Schema([.. labelled], Placement.Grid), [.. groups]);

        static double[] Missing(int rows) => [.. Enumerable.Repeat(double.NaN, rows)];
    }

    private static ParsedFile Place(FileColumns columns, Layout layout, RowRange range, TimeGrid? grid, List<string> notes)
    {
        var times = RowTimes.Of(columns, layout, grid, notes);
        return new ParsedFile(columns, new Placement(columns, times, range, grid, notes), times?.Layout ?? layout);
    }

    private static T WithCells<T>(DataSource source, Func<CellReader, Preview, T> read)
    {
        try
        {
            using var cells = CellReader.Open(source);
            var preview = Preview.Of(cells);
            return preview.Rows.Count == 0 ? throw new InputException($"'{source.Name}' is empty.") : read(cells, preview);
        }
        catch (IOException error)
        {
            throw new InputException($"Cannot read '{source.Name}': {error.Message}", error);
        }
    }
}
