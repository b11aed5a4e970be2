using System.Reflection;
using Almanac.Series.Reading.Cells;
using Parquet;
using Parquet.Schema;

namespace Almanac.Series.Reading.Formats;

/// <summary>The rows of a Parquet file, numbered from 1.</summary>
internal static class ParquetRows
{
    public static CellReader Open(Stream content, string file)
    {
        try
        {
            using var stream = content;
            return Task.Run(() => Read(stream, file)).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not (AlmanacException or OutOfMemoryException))
        {
            throw new InputException($"'{file}' is a damaged or unsupported Parquet file: {error.Message}", error);
        }
    }

    private static async Task<CellReader> Read(Stream stream, string file)
    {
        await using var reader = await ParquetReader.CreateAsync(stream, new ParquetOptions { UseDateOnlyTypeForDates = true });
        var fields = reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToList();
        Limits.Check(fields.Count, Limits.Columns, "column", file);
        Limits.Check(reader.RowGroups.Sum(group => group.RowCount) * fields.Count, Limits.Values, "value", file);
        Limits.CheckBytes(reader.Metadata?.RowGroups.Sum(group => group.TotalByteSize) ?? 0, file);
        var blocks = new List<(int Rows, Func<int, object?>[] Columns)>();
        for (var block = 0; block < reader.RowGroupCount; block++)
        {
            using var group = reader.OpenRowGroupReader(block);
            var columns = new Func<int, object?>[fields.Count];
            for (var c = 0; c < columns.Length; c++)
            {
                columns[c] = await Column(group, fields[c]);
            }

            blocks.Add(((int)group.RowCount, columns));
        }

        var rows = blocks.SelectMany(block => Enumerable.Range(0, block.Rows)
            .Select(row => Array.ConvertAll(block.Columns, column => TypedReader.Text(column(row)))));
        var nested = reader.Schema.Fields.Except(fields).Select(field => field.Name).ToList();
        return new TypedReader(
            rows.Prepend([.. fields.Select(field => field.Name)]).Index(),
            startsWithNames: true,
            nested.Count > 0 ? [$"Left out for holding lists or records: {Wording.List(nested)}."] : []);
    }

    private static async Task<Func<int, object?>> Column(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            var texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory());
            return row => texts[row];
        }

        if (field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>))
        {
            var bytes = new byte[]?[group.RowCount];
            await group.ReadAsync(field, bytes.AsMemory());
            return row => bytes[row] is { } text ? System.Text.Encoding.UTF8.GetString(text) : null;
        }

        var values = await (Task<Func<int, object?>>)typeof(ParquetRows)
            .GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(field.ClrType)
            .Invoke(null, [group, field])!;
        var kind = field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC == true ? DateTimeKind.Utc : DateTimeKind.Unspecified;
        var ticks = field.SchemaElement?.LogicalType?.TIME?.Unit is { } unit
            ? unit.MILLIS is not null ? TimeSpan.TicksPerMillisecond : unit.MICROS is not null ? TimeSpan.TicksPerMicrosecond : 0.01
            : 0;
        return row => values(row) switch
        {
            DateTime time => DateTime.SpecifyKind(time, kind),
            int count when ticks > 0 => TimeSpan.FromTicks((long)(count * ticks)),
            long count when ticks > 0 => TimeSpan.FromTicks((long)(count * ticks)),
            var value => value,
        };
    }

    private static async Task<Func<int, object?>> Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[group.RowCount];
            await group.ReadAsync(field, optional.AsMemory());
            return row => optional[row];
        }

        var required = new T[group.RowCount];
        await group.ReadAsync(field, required.AsMemory());
        return row => required[row];
    }
}
