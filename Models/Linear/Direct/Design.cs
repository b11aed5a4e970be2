using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Almanac.Models.Linear;

/// <summary>
/// The samples of a few steps' regressions, a column a term, in single precision. The origin's terms are held once for all steps.
/// A step's last column is what it has to explain.
/// </summary>
internal sealed class Design(Terms terms)
{
    private const int BlockRows = 512, Tile = 3;

    // A line of padding keeps the columns from sharing sets of the cache.
    private const int BlockStride = BlockRows + 16;

    private readonly float[] block = new float[(terms.Count + 1 + Tile) * BlockStride], roots = new float[BlockRows];
    private float[] values = [];
    private int stride;

    public int Samples { get; private set; }

    /// <summary>Makes room for new samples. The memory is used again, since a fit may go through thousands of designs.</summary>
    public void Reset(int samples, int steps)
    {
        (Samples, stride) = (samples, (samples + 15) / 16 * 16 | 16);
        var size = stride * (terms.OfOrigin + steps * (terms.OfStep + 1));
        values = size > values.Length ? GC.AllocateUninitializedArray<float>(size) : values;
    }

    public void SetOrigin(int sample, ReadOnlySpan<float> all) => Scatter(all[..terms.OfOrigin], sample);

    public void SetStep(int sample, int step, ReadOnlySpan<float> all, float output)
    {
        Scatter(all[terms.OfOrigin..], Start(step, terms.OfOrigin) + sample);
        values[Start(step, terms.Count) + sample] = output;
    }

    public Span<float> Outputs(int step) => Column(step, terms.Count);

    /// <summary>The outputs less what some weights make of the terms.</summary>
    public void Residuals(int step, ReadOnlySpan<float> weights, Span<float> into)
    {
        Outputs(step).CopyTo(into);
        for (var term = 0; term < terms.Count; term++)
        {
            TensorPrimitives.MultiplyAdd(Column(step, term), -weights[term], into, into);
        }
    }

    /// <summary>Adds the weighted products of all pairs of columns, over some samples, to an upper triangle.</summary>
    public void AddGram(int step, ReadOnlySpan<float> weights, Range samples, Matrix gram)
    {
        var (start, count) = samples.GetOffsetAndLength(Samples);
        for (var first = start; first < start + count; first += BlockRows)
        {
            var rows = Math.Min(BlockRows, start + count - first);
            var padded = (rows + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
            TensorPrimitives.Sqrt(weights.Slice(first, rows), roots);
            for (var column = 0; column <= terms.Count; column++)
            {
                var into = block.AsSpan(column * BlockStride, padded);
                TensorPrimitives.Multiply(Column(step, column).Slice(first, rows), roots.AsSpan(0, rows), into);
                into[rows..].Clear();
            }

            for (var row = 0; row <= terms.Count; row += Tile)
            {
                for (var column = row; column <= terms.Count; column += Tile)
                {
                    AddTile(row, column, padded, gram);
                }
            }
        }
    }

    private int Start(int step, int column) => stride * (column < terms.OfOrigin ? column : column + step * (terms.OfStep + 1));

    private Span<float> Column(int step, int column) => values.AsSpan(Start(step, column), Samples);

    private void Scatter(ReadOnlySpan<float> row, int first)
    {
        for (var column = 0; column < row.Length; column++)
        {
            values[first + column * stride] = row[column];
        }
    }

    // Nine sums and their six factors fit the sixteen registers of any vector unit.
    private void AddTile(int row, int column, int length, Matrix gram)
    {
        Vector<float> s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        Vector<float> s20 = default, s21 = default, s22 = default;
        ref var left = ref MemoryMarshal.GetReference(block.AsSpan(row * BlockStride, Tile * BlockStride));
        ref var right = ref MemoryMarshal.GetReference(block.AsSpan(column * BlockStride, Tile * BlockStride));
        for (nuint k = 0; k < (nuint)length; k += (nuint)Vector<float>.Count)
        {
            var b0 = Vector.LoadUnsafe(ref right, k);
            var b1 = Vector.LoadUnsafe(ref right, k + BlockStride);
            var b2 = Vector.LoadUnsafe(ref right, k + 2 * BlockStride);
            var a = Vector.LoadUnsafe(ref left, k);
            (s00, s01, s02) = (Add(s00, a, b0), Add(s01, a, b1), Add(s02, a, b2));
            a = Vector.LoadUnsafe(ref left, k + BlockStride);
            (s10, s11, s12) = (Add(s10, a, b0), Add(s11, a, b1), Add(s12, a, b2));
            a = Vector.LoadUnsafe(ref left, k + 2 * BlockStride);
            (s20, s21, s22) = (Add(s20, a, b0), Add(s21, a, b1), Add(s22, a, b2));
        }

        AddSums(gram, row, column, Vector.Sum(s00), Vector.Sum(s01), Vector.Sum(s02));
        AddSums(gram, row + 1, column, Vector.Sum(s10), Vector.Sum(s11), Vector.Sum(s12));
        AddSums(gram, row + 2, column, Vector.Sum(s20), Vector.Sum(s21), Vector.Sum(s22));

        static Vector<float> Add(Vector<float> sum, Vector<float> a, Vector<float> b) => Vector.MultiplyAddEstimate(a, b, sum);
    }

    /// <summary>A matrix with room for the tiles that reach past the last column.</summary>
    public Matrix NewGram() => new(terms.Count + Tile, terms.Count + Tile);

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private static void AddSums(Matrix gram, int row, int column, float first, float second, float third)
    {
        var into = gram[row].Slice(column, Tile);
        (into[0], into[1], into[2]) = (into[0] + first, into[1] + second, into[2] + third);
    }
}
