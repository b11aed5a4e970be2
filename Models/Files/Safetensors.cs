using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Serialization;
using Almanac.Series;

namespace Almanac.Models.Files;

/// <summary>The safetensors format, for float arrays. TorchSharp.PyBridge reads it too, but only by loading libtorch.</summary>
internal static class Safetensors
{
    public static void Write(BinaryWriter writer, IReadOnlyDictionary<string, StoredArray> arrays)
    {
        var ordered = arrays.OrderBy(array => array.Key, StringComparer.Ordinal).ToList();
        var (entries, end) = (new OrderedDictionary<string, Entry>(), 0);
        foreach (var (name, array) in ordered)
        {
            entries[name] = new Entry(array.IsDouble ? "F64" : "F32", array.Shape, [end, end += array.Bytes.Length]);
        }

        // Spaces pad the header, so that the values start on a multiple of eight bytes.
        var header = JsonSerializer.SerializeToUtf8Bytes(entries, AlmanacJson.Options);
        var padding = "       "u8[..(-header.Length & 7)];
        writer.Write((long)header.Length + padding.Length);
        writer.Write(header);
        writer.Write(padding);
        ordered.ForEach(array => writer.Write(array.Value.Bytes.Span));
    }

    public static Dictionary<string, StoredArray> Read(ReadOnlyMemory<byte> bytes)
    {
        var length = (int)BinaryPrimitives.ReadInt64LittleEndian(bytes.Span);
        var entries =
            JsonSerializer.Deserialize<Dictionary<string, Entry>>(bytes.Span.Slice(sizeof(long), length), AlmanacJson.Options);
        var values = bytes[(sizeof(long) + length)..];
        return (entries ?? []).ToDictionary(entry => entry.Key, entry => ArrayOf(entry.Value, values));
    }

    private static StoredArray ArrayOf(Entry entry, ReadOnlyMemory<byte> values) =>
        entry is { Dtype: "F32" or "F64", Shape: { } shape, Offsets: [var first, var end] }
        && shape.Aggregate(entry.Dtype == "F64" ? 8L : 4L, (size, length) => size * length) == end - first
            ? new StoredArray(entry.Dtype == "F64", shape, values[first..end])
            : throw new JsonException("An array's type, shape and size do not agree.");

    private sealed record Entry(string Dtype, long[] Shape, [property: JsonPropertyName("data_offsets")] int[] Offsets);
}
