using Almanac.Series.Reading.Columns;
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
        var coming = future is null
            ? null
            : ParsedFile.Later(future, file.Layout, file.Placement.Grid, given.With(ColumnRole.Known), notes: []);
        var foreseen = coming?.Columns.All.OfType<ValueBuffer>().Where(column => column.Count > 0).Select(column => column.Name);

        var roles = new Roles(file.Columns, file.Placement, given, notes).Assign(foreseen?.ToHashSet() ?? []);
        var columns = file.Columns.All.OfType<ValueBuffer>()
            .Select(buffer => new Column(buffer.Name, roles[buffer.Name], buffer.Kind))
            .Where(column => column.Role != ColumnRole.Ignored)
            .ToList();
        var table = FutureRows.Trim(file.ToTable(columns, _ => true), source.Name, notes);
        if (coming is not null)
        {
            RequireKnown(columns, coming.Columns.File);
            table = FutureRows.Append(table, coming.ToTable(columns, IsKnown), coming.Columns.File, notes);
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
        var table = file.ToTable(schema.Columns, IsWanted);
        return new Reading(table, Reporting.Describe(file, table, notes), file.Layout);

        bool IsWanted(Column column) => !futureOnly || IsKnown(column);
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
