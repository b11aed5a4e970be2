using System.Runtime.InteropServices;

namespace Almanac.Models.Files;

/// <summary>An array of float32 or float64 values as a file holds it: row-major and little-endian.</summary>
internal sealed record StoredArray(bool IsDouble, long[] Shape, ReadOnlyMemory<byte> Bytes)
{
    public static StoredArray Of(ReadOnlySpan<double> values, params long[] shape) =>
        new(IsDouble: true, shape, MemoryMarshal.AsBytes(values).ToArray());

    public static StoredArray OfSingles(ReadOnlySpan<float> values, params long[] shape) =>
        new(IsDouble: false, shape, MemoryMarshal.AsBytes(values).ToArray());

    /// <summary>The array of this name and shape.</summary>
    /// <exception cref="AlmanacException">There is none.</exception>
    public static StoredArray Find(IReadOnlyDictionary<string, StoredArray> arrays, string name, params long[] shape) =>
        arrays.TryGetValue(name, out var array) && array.Shape.SequenceEqual(shape)
            ? array
            : throw new AlmanacException(
                $"The saved weights do not fit the model: they lack '{name}' of shape [{string.Join(", ", shape)}].");

    public double[] ToDoubles() => IsDouble
        ? MemoryMarshal.Cast<byte, double>(Bytes.Span).ToArray()
        : Array.ConvertAll(MemoryMarshal.Cast<byte, float>(Bytes.Span).ToArray(), value => (double)value);
}
