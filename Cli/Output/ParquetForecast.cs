using Almanac.Series.Intervals;
using Parquet;
using Parquet.Schema;

namespace Almanac.Cli.Output;

/// <summary>A forecast as a Parquet file. Times that have an offset are stored in UTC, since Parquet keeps none.</summary>
internal static class ParquetForecast
{
    public static void Write(string path, IReadOnlyList<ForecastPoint> points) => Task.Run(async () =>
    {
        var isUtc = points.Any(point => point.Time?.Offset is not null);
        DataField group = new DataField<string>("group"), series = new DataField<string>("series");
        DataField step = new DataField<int>("step"), value = new DataField<double>("value");
        var time = new DateTimeDataField("time", DateTimeFormat.Timestamp, isUtc, DateTimeTimeUnit.Micros, isNullable: true);
        var times = points.Select(point => point.Time is { } at
            ? DateTime.SpecifyKind(at.At(TimeSpan.Zero), DateTimeKind.Utc)
            : (DateTime?)null);

        var bounds = points[0].Intervals.SelectMany((interval, i) => new (DataField Field, double[] Values)[]
        {
            (new DataField<double>(Levels.LowerKey(interval.Level)), [.. points.Select(point => point.Intervals[i].Lower)]),
            (new DataField<double>(Levels.UpperKey(interval.Level)), [.. points.Select(point => point.Intervals[i].Upper)]),
        }).ToList();

        await using var file = File.Create(path);
        var schema = new ParquetSchema([group, series, time, step, value, .. bounds.Select(bound => bound.Field)]);
        await using var writer = await ParquetWriter.CreateAsync(schema, file);
        using var rows = writer.CreateRowGroup();
        await rows.WriteAsync(group, points.Select(point => point.Group).ToArray());
        await rows.WriteAsync(series, points.Select(point => point.Series).ToArray());
        await rows.WriteAsync<DateTime>(time, times.ToArray());
        await rows.WriteAsync<int>(step, points.Select(point => point.Step).ToArray());
        await rows.WriteAsync<double>(value, points.Select(point => point.Value).ToArray());
        foreach (var (field, values) in bounds)
        {
            await rows.WriteAsync<double>(field, values);
        }
    }).GetAwaiter().GetResult();
}
