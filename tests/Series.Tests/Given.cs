using System.Globalization;
using System.IO.Compression;
using System.Text;
using Almanac.Series.Reading;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Series.Tests;

/// <summary>Short ways to write the tests' inputs. In a file's text, | ends a line.</summary>
internal static class Given
{
    public const double Gap = double.NaN;

    public static TimeGrid Hourly { get; } = new(StepUnit.Ticks, TimeSpan.TicksPerHour, new DateTime(2024, 1, 1));

    public static TimeGrid Daily { get; } = Hourly with { Size = TimeSpan.TicksPerDay };

    public static TimeGrid Monthly { get; } = Hourly with { Unit = StepUnit.Months, Size = 1 };

    public static DataSource Text(string text) => DataSource.FromText(text.Replace('|', '\n'), "data.csv");

    public static Series.Reading.Reading Read(string text, ReadOptions options = null, string future = null) =>
        TableReader.Read(Text(text), options ?? new ReadOptions(), future is null ? null : Text(future));

    public static string Refusal(string text, ReadOptions options = null, string future = null) =>
        Assert.Throws<InputException>(() => Read(text, options, future)).Message;

    public static string Lines(int count, Func<int, FormattableString> line) =>
        string.Join('|', Enumerable.Range(0, count).Select(row => line(row).ToString(CultureInfo.InvariantCulture)));

    public static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text.Replace('|', '\n')));
        }

        return packed.ToArray();
    }

    public static double[] Values(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    /// <summary>One group, with each series a target.</summary>
    public static Table Wide(TimeGrid grid, params double[][] series) =>
        new(Targets(series.Length, grid), [new SeriesGroup(null, 0, series)]);

    /// <summary>One target, with each series a group.</summary>
    public static Table Grouped(TimeGrid grid, params double[][] series) =>
        new(Targets(1, grid), [.. series.Select((values, group) => new SeriesGroup($"g{group}", 0, [values]))]);

    public static double[] Column(this Series.Reading.Reading reading, string name, int group = 0) =>
        reading.Table.Groups[group].Columns[reading.Table.Schema.Columns.Select(column => column.Name).ToList().IndexOf(name)];

    public static string[] Labels(this Series.Reading.Reading reading, string name) =>
    [
        .. reading.Column(name).Select(code =>
            double.IsNaN(code) ? null : reading.Table.Schema.Columns.Single(column => column.Name == name).Labels[(int)code]),
    ];

    /// <summary>For example "date:Time y:Target".</summary>
    public static string Roles(this Series.Reading.Reading reading) =>
        string.Join(' ', reading.Report.Columns.Select(column => $"{column.Name}:{column.Role}"));

    /// <summary>The first time, the step and the last time.</summary>
    public static string Axis(this Series.Reading.Reading reading) =>
        $"{reading.Report.Start} {reading.Report.Step} {reading.Report.End}";

    public static string Notes(this Series.Reading.Reading reading) => string.Join('\n', reading.Report.Notes);

    private static Schema Targets(int count, TimeGrid grid) =>
        new([.. Enumerable.Range(0, count).Select(c => new Column($"y{c}", ColumnRole.Target, ColumnKind.Number))], grid);
}
