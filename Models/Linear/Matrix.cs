using System.Numerics;
using System.Runtime.InteropServices;

namespace Almanac.Models.Linear;

/// <summary>
/// A row-major matrix of doubles, padded with zeros to whole tiles. Closed forms must not load libtorch, and their time goes
/// into one product, so that product is written here in vector code.
/// </summary>
internal sealed class Matrix
{
    private const int TileRows = 4;

    private readonly double[] values;
    private readonly int stride;

    public Matrix(int rows, int columns)
    {
        (Rows, Columns, stride) = (rows, columns, RoundUp(columns, TileColumns));
        values = new double[checked(RoundUp(rows, TileRows) * stride)];
    }

    public int Rows { get; }

    public int Columns { get; }

    private static int TileColumns => 2 * Vector<double>.Count;

    public Span<double> this[int row] => values.AsSpan(row * stride, Columns);

    public void Clear() => Array.Clear(values);

    public void CopyTo(Matrix other) => values.CopyTo(other.values, 0);

    public double Trace() => Enumerable.Range(0, Rows).Sum(row => this[row][row]);

    /// <summary>Adds aᵀb, taken over the first rows of both.</summary>
    public void AddProduct(Matrix a, Matrix b, int rows) => Accumulate(a, b, 0, rows, 1, 0, upper: false);

    /// <summary>
    /// Adds sign × aᵀa, taken over some rows of a, to the upper triangle. What lies below it is left undefined.
    /// </summary>
    /// <param name="corner">Rows before this one, a multiple of four, are left alone.</param>
    public void AddGram(Matrix a, int first, int rows, double sign = 1, int corner = 0) =>
        Accumulate(a, a, first, rows, sign, corner, upper: true);

    private static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    private void Accumulate(Matrix a, Matrix b, int first, int rows, double sign, int corner, bool upper)
    {
        // The tiles load without bounds checks, so these are all that guards them.
        if (a.Columns != Rows || b.Columns != Columns || first < 0 || first + rows > Math.Min(a.Rows, b.Rows)
            || corner % TileRows != 0)
        {
            throw new ArgumentException("The matrices' shapes do not agree.");
        }

        for (var row = corner; row < Rows && rows > 0; row += TileRows)
        {
            for (var column = upper ? row - row % TileColumns : 0; column < Columns; column += TileColumns)
            {
                AddTile(a.values.AsSpan(first * a.stride + row), a.stride, b.values.AsSpan(first * b.stride + column), b.stride,
                    rows, sign, row * stride + column);
            }
        }
    }

    private void AddTile(Span<double> a, int aStride, Span<double> b, int bStride, int rows, double sign, int position)
    {
        Vector<double> s00 = default, s01 = default, s10 = default, s11 = default;
        Vector<double> s20 = default, s21 = default, s30 = default, s31 = default;
        ref var right = ref MemoryMarshal.GetReference(b);
        for (var k = 0; k < rows; k++)
        {
            var left = a.Slice(k * aStride, TileRows);
            var b0 = Vector.LoadUnsafe(ref right, (nuint)(k * bStride));
            var b1 = Vector.LoadUnsafe(ref right, (nuint)(k * bStride + Vector<double>.Count));
            var x = Vector.Create(left[0]);
            (s00, s01) = (Vector.MultiplyAddEstimate(x, b0, s00), Vector.MultiplyAddEstimate(x, b1, s01));
            x = Vector.Create(left[1]);
            (s10, s11) = (Vector.MultiplyAddEstimate(x, b0, s10), Vector.MultiplyAddEstimate(x, b1, s11));
            x = Vector.Create(left[2]);
            (s20, s21) = (Vector.MultiplyAddEstimate(x, b0, s20), Vector.MultiplyAddEstimate(x, b1, s21));
            x = Vector.Create(left[3]);
            (s30, s31) = (Vector.MultiplyAddEstimate(x, b0, s30), Vector.MultiplyAddEstimate(x, b1, s31));
        }

        ReadOnlySpan<Vector<double>> sums = [s00, s01, s10, s11, s20, s21, s30, s31];
        for (var i = 0; i < sums.Length; i++)
        {
            var into = values.AsSpan(position + i / 2 * stride + i % 2 * Vector<double>.Count);
            (new Vector<double>(into) + sign * sums[i]).CopyTo(into);
        }
    }
}
