using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Numbers;
using Almanac.Series.Reading.Rows;
using Almanac.Series.Reading.Shape;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>A file whose cells are parsed and whose rows are placed. Only the columns' roles are still open.</summary>
internal sealed record ParsedFile(FileColumns Columns, Placement Placement, Layout Layout)
{
    /// <summary>Reads a dataset's first file, deciding its layout.</summary>
    public static (ParsedFile File, GivenRoles Given) First(DataSource source, ReadOptions options, List<string> notes) =>
        OpenedFile.Use(source, options, options.Group?.Split(',') ?? [], notes, file =>
        {
            var given = new GivenRoles(file.Header, options);
            var layout = Decide(file, options, given, notes);
            var rowNotes = new List<string>();
            var (columns, times) = Parse(layout);
            if (options is { Group: null, Layout: not TableLayout.Wide } && file.Ids is []
                && GroupFinder.Find(columns, times?.AsWritten, given) is [_, ..] found)
            {
                layout = layout with { GroupBy = [.. layout.GroupBy, .. found] };
                (columns, times) = Parse(layout);
            }

            if (options.Layout == TableLayout.Long && layout.GroupBy is [])
            {
                throw new InputException($"No column of '{file.Name}' tells its series apart. Name it with --group.");
            }

            if (options.Group is null && file.Ids is [] && layout.GroupBy is [_, ..])
            {
                notes.Add($"Each value of {Wording.List(layout.GroupBy)} is a group of its own; --group names another column.");
            }

            notes.AddRange([.. columns.Notes, .. rowNotes]);
            var values = columns.All.OfType<ValueBuffer>().ToList();
            layout = (times?.Layout ?? layout) with
            {
                DecimalMark = options.DecimalMark ?? DecimalMarks.Usual(values.Select(column => column.Evidence))
                    ?? values.Find(column => column.Evidence.HasOpenCells)?.Style.Mark,
                Units = values.Where(column => column.Style.Unit is not null)
                    .ToDictionary(column => column.Name, column => column.Style.Unit!),
            };
            var range = new RowRange(options, times is not null);
            return (new ParsedFile(columns, new Placement(columns, times, layout, range, grid: null, notes), layout), given);

            (FileColumns, RowTimes?) Parse(Layout tried)
            {
                rowNotes.Clear();
                var parsed = FileColumns.Read(file, tried, options.DecimalMark, findsUnits: true);
                return (parsed, RowTimes.Of(parsed, tried, grid: null, rowNotes));
            }
        });

    /// <summary>Reads a later file by the first one's layout, onto its grid.</summary>
    /// <param name="needed">The columns of values that it must have.</param>
    public static ParsedFile Later(DataSource source, Layout layout, TimeGrid grid, IEnumerable<string> needed, List<string> notes)
    {
        var own = source.Differences;
        layout = layout with
        {
            Missing = [.. layout.Missing, .. own.Missing],
            TimeFormat = own.TimeFormat ?? layout.TimeFormat,
            DateOrder = own.TimeFormat is null ? layout.DateOrder : null,
        };
        var options = own with
        {
            Missing = layout.Missing,
            Encoding = own.Encoding ?? layout.Encoding,
            Layout = layout.IsTurned ? TableLayout.Rows : TableLayout.Wide,
            UsualSheet = layout.Sheet,
        };
        return OpenedFile.Use(source, options, layout.GroupBy, notes, file =>
        {
            file = file with { Header = file.Header.Match(layout, [.. layout.Keys(), .. needed], source.Name) };
            var columns = FileColumns.Read(file, layout, own.DecimalMark, findsUnits: false);
            notes.AddRange(columns.Notes);
            var times = RowTimes.Of(columns, layout, grid, notes);
            return new ParsedFile(columns, new Placement(columns, times, layout, RowRange.All, grid, notes), times?.Layout ?? layout);
        });
    }

    /// <summary>The table of some columns, each with this file's own labels.</summary>
    /// <param name="isWanted">Columns that fail this are left all missing.</param>
    public Table ToTable(IReadOnlyList<Column> columns, Func<Column, bool> isWanted)
    {
        Limits.Check(Placement.Groups.Sum(group => (long)group.Length) * columns.Count, Limits.Values, "value", Columns.File);
        var contents = columns.Select(column => isWanted(column) ? Columns.Values(column.Name)!.As(column.Kind) : default)
            .ToList();
        var groups = Placement.Groups.Select(group => new SeriesGroup(group.Id, group.Start, [
            .. columns.Zip(contents, (column, content) => content.Values is null
                ? Missing(group.Length)
                : group.Gather(content.Values, column.Kind == ColumnKind.Category ? Merge.Last : Layout.Merge)),
        ]));
        var labelled = columns.Zip(contents, (column, content) => column with { Labels = content.Labels ?? [] });
        return new Table(new Schema([.. labelled], Placement.Grid), [.. groups]);

        static double[] Missing(int rows) => [.. Enumerable.Repeat(double.NaN, rows)];
    }

    /// <summary>What the options and the first rows settle.</summary>
    private static Layout Decide(OpenedFile file, ReadOptions options, GivenRoles given, List<string> notes)
    {
        var (time, orderBy) = new KeyColumns(file, given, options.TimeFormat).Find(notes);
        if (time is [] && (options.Resample ?? options.TimeZone) is not null)
        {
            throw new InputException(
                $"{(options.Resample is null ? "--time-zone" : "--resample")} needs times, but '{file.Name}' has none. Name " +
                "them with --time.");
        }

        var named = file.Header.Columns.Where(name =>
            given[name] is null && options.Layout != TableLayout.Wide && !time.Exists(column => column.Name == name)
            && ColumnNames.IsOneOf(name, "unique_id", "item_id", "series_id"));
        return new Layout(file.Header.Columns)
        {
            Time = time,
            OrderBy = orderBy,
            GroupBy = given.With(ColumnRole.Group) is [_, ..] asked ? asked : file.Ids is [_, ..] ids ? ids : [.. named.Take(1)],
            IsTurned = file.Turned is not null,
            Missing = options.Missing,
            Sheet = options.Sheet,
            Encoding = options.Encoding,
            TimeFormat = options.TimeFormat,
            TimeZone = options.TimeZone is { } zone ? new Zone(zone).Id : null,
            Resample = options.Resample is { } step ? Resampling.Parse(step) : null,
            Merge = options.Merge,
        };
    }
}
