using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Rows;
using Almanac.Series.Tables;

namespace Almanac.Series.Reading;

/// <param name="Layout">To be kept with the dataset, for its later files.</param>
internal sealed record Reading(Table Table, FileReport Report, Layout Layout);

/// <summary>Turns files into tables, by way of cells, layout, columns, times, grid and groups, and roles.</summary>
internal static class TableReader
{
    /// <summary>Reads a dataset's first file. Every group of the result has a target value.</summary>
    /// <param name="future">The coming rows of the known covariates. Its columns are known ahead without being named.</param>
    public static Reading Read(DataSource source, ReadOptions options, DataSource? future = null)
    {
        var notes = new List<string>();
        var (file, given) = ParsedFile.First(source, options, notes);
        var coming = future is null ? null : ReadFuture(future, file, given);
        var foreseen = coming?.Columns.All.OfType<ValueBuffer>().Where(column => column.Count > 0).Select(column => column.Name);

        var roles = new Roles(file, given, notes).Assign(foreseen?.ToHashSet() ?? [], options.Horizon);
        var columns = file.Columns.All.OfType<ValueBuffer>()
            .Select(buffer => new Column(buffer.Name, roles[buffer.Name], buffer.Kind))
            .Where(column => column.Role != ColumnRole.Ignored)
            .ToList();

        // A fault in a column that the user did not ask for need not stop the forecast.
        RequireNumbers(file, columns.Where(column => column.Role != ColumnRole.Past));
        notes.AddRange(Faults(file, columns).Select(fault => $"{fault.Message} Until then, such cells count as missing."));
        var table = FutureRows.Trim(file.ToTable(columns, _ => true), source.Name, notes);
        if (coming is not null)
        {
            RequireKnown(columns, coming.Columns.File);
            var ahead = columns.FindAll(column => IsKnown(column) && coming.Columns.Values(column.Name) is not null);
            RequireNumbers(coming, ahead);
            table = FutureRows.Append(table, coming.ToTable(columns, ahead.Contains), coming.Columns.File, notes);
        }

        return new Reading(table, Reporting.Describe(file, table, notes), file.Layout);
    }

    /// <summary>
    /// Reads a later file of a dataset, into the dataset's columns and onto its grid. Category columns have labels of their
    /// own. Without times, every group starts at 0.
    /// </summary>
    /// <param name="futureOnly">Reads only the known covariates, and leaves the other columns missing.</param>
    public static Reading ReadMore(DataSource source, Schema schema, Layout layout, bool futureOnly)
    {
        if (futureOnly)
        {
            RequireKnown(schema.Columns, source.Name);
        }

        var notes = new List<string>();
        var file =
            ParsedFile.Later(source, layout, schema.Grid, schema.Columns.Where(IsWanted).Select(column => column.Name), notes);
        RequireNumbers(file, schema.Columns.Where(IsWanted));
        var table = file.ToTable(schema.Columns, IsWanted);
        return new Reading(table, Reporting.Describe(file, table, notes), file.Layout);

        bool IsWanted(Column column) => !futureOnly || IsKnown(column);
    }

    private static ParsedFile ReadFuture(DataSource future, ParsedFile history, GivenRoles given)
    {
        var grid = history.Placement.Grid;
        try
        {
            return ParsedFile.Later(future, history.Layout, grid, given.With(ColumnRole.Known), notes: []);
        }
        catch (InputException error) when (error.Data.Contains(Placement.OffGridMark))
        {
            var last = history.Placement.Groups[0];
            throw new InputException($"{error.Message} The times expected are {grid.TimesFrom(last.Start + last.Length)}.", error);
        }
    }

    private static IEnumerable<InputException> Faults(ParsedFile file, IEnumerable<Column> columns) => columns
        .Where(column => column.Kind == ColumnKind.Number).Select(column => file.Columns.Values(column.Name)!.NotNumbers())
        .OfType<InputException>();

    private static void RequireNumbers(ParsedFile file, IEnumerable<Column> columns)
    {
        if (Faults(file, columns).FirstOrDefault() is { } fault)
        {
            throw fault;
        }
    }

    private static bool IsKnown(Column column) => column.Role == ColumnRole.Known;

    private static void RequireKnown(IReadOnlyList<Column> columns, string file)
    {
        if (!columns.Any(IsKnown))
        {
            throw new InputException(
                $"'{file}' is given as the future, but no column is known ahead. Name such columns with --known.");
        }
    }
}
