using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Models.Tests;

/// <summary>Small seeded tables.</summary>
internal static class Tables
{
    public const int Period = 8;

    public static Column Number(string name, ColumnRole role = ColumnRole.Target) => new(name, role, ColumnKind.Number);

    public static Column Category(string name, ColumnRole role, params string[] labels) =>
        new(name, role, ColumnKind.Category) { Labels = labels };

    public static Table Of(Column[] columns, params SeriesGroup[] groups) =>
        new(new Schema(columns, TimeGrid.RowNumbers), groups);

    public static Table Wide(params double[][] targets) =>
        Of([.. targets.Select((_, i) => Number($"y{i}"))], new SeriesGroup(null, 0, targets));

    public static double[] Rows(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    /// <summary>Two noisy waves of different sizes.</summary>
    public static Table Waves(int rows = 240)
    {
        var random = new Random(1);
        return Wide(
            Rows(rows, t => 10 + Wave(t) + 0.05 * random.NextDouble()),
            Rows(rows, t => -300 + 50 * Wave(t + 3) + random.NextDouble()));
    }

    /// <summary>Groups of unequal lengths and sizes, with gaps in every column and a covariate of each role and kind.</summary>
    public static Table Shops() => Of(
        [
            Number("price", ColumnRole.Known), Number("sales"), Category("weather", ColumnRole.Past, "sun", "rain"),
            Number("returns"), Number("visits", ColumnRole.Past), Category("offer", ColumnRole.Known, "none", "half"),
        ],
        Shop("north", 150, 1), Shop("south", 110, 40), Shop("new", 7, 3));

    /// <summary>Two pieces for three keys. Two keys take turns, and the third sounds only in the very last row.</summary>
    public static Table Keys() => Of([Number("c"), Number("e"), Number("g")], Piece("prelude", 160), Piece("fugue", 120));

    /// <summary>A copy in which some cells have other values.</summary>
    /// <param name="value">From the group's position, the column, the row and the old value.</param>
    public static Table Change(this Table table, Func<int, Column, int, double, double> value) => table with
    {
        Groups =
        [
            .. table.Groups.Select((group, g) => new SeriesGroup(group.Id, group.Start,
                [.. table.Schema.Columns.Select((column, c) =>
                    Rows(group.Length, row => value(g, column, row, group.Columns[c][row])))])),
        ],
    };

    /// <summary>What is known at an origin: its group alone, with only the known covariates of later rows.</summary>
    public static Table AsOf(this Table table, Origin origin) => (table with { Groups = [table.Groups[origin.Group]] })
        .Change((_, column, row, value) => row <= origin.Row || column.Role == ColumnRole.Known ? value : double.NaN);

    public static Problem Under(this Table table, int horizon = 3, bool lastStepOnly = false, Fill fill = Fill.Previous) =>
        new(table, new(new Horizon(horizon, lastStepOnly)) { Split = "0.6,0.8", Stride = 1, Fill = fill, Metric = "mae" });

    private static double Wave(int row) => Math.Sin(2 * Math.PI * row / Period);

    private static SeriesGroup Piece(string id, int rows) => new(
        id, 0, [Rows(rows, t => t % Period < 3 ? 1 : 0), Rows(rows, t => t % Period < 3 ? 0 : 1), Rows(rows, t => t == rows - 1 ? 1 : 0)]);

    private static SeriesGroup Shop(string id, int rows, double size)
    {
        var random = new Random(rows);
        double[] Gappy(Func<int, double> value) => Rows(rows, t => t < rows - 1 && random.Next(5) == 0 ? double.NaN : value(t));
        return new SeriesGroup(id, 0,
        [
            Gappy(_ => random.NextDouble()), Gappy(t => size * (5 + Wave(t) + random.NextDouble())), Gappy(_ => random.Next(2)),
            Gappy(t => size * (2 + Wave(t + 2))), Gappy(t => size * Wave(t + 1)), Gappy(_ => random.Next(2)),
        ]);
    }
}
