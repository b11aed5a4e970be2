using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>A row-major matrix in memory that something else owns and has sized.</summary>
internal readonly unsafe struct Rows(float* start, nint stride)
{
    /// <summary>Rows that kernels lay out are padded to this many floats: a cache line, and whole vectors of any width.</summary>
    public const int Line = 16;

    public readonly float* Start = start;
    public readonly nint Stride = stride;

    public float* this[nint row] { [MethodImpl(Compile.Inline)] get => Start + row * Stride; }

    [MethodImpl(Compile.Inline)]
    public static int Padded(int count) => (count + Line - 1) & -Line;

    [MethodImpl(Compile.Inline)]
    public static void Copy<TV>(float* from, float* into, nint count)
        where TV : unmanaged, ILanes<TV>
    {
        if (count < TV.Count)
        {
            for (nint i = 0; i < count; i++)
            {
                into[i] = from[i];
            }

            return;
        }

        for (nint i = 0; i < count - TV.Count; i += TV.Count)
        {
            TV.Load(from + i).Store(into + i);
        }

        TV.Load(from + count - TV.Count).Store(into + count - TV.Count);
    }

    [MethodImpl(Compile.Inline)]
    public static void Add<TV>(float* from, float* into, nint count)
        where TV : unmanaged, ILanes<TV>
    {
        nint i = 0;
        for (; i <= count - TV.Count; i += TV.Count)
        {
            (TV.Load(into + i) + TV.Load(from + i)).Store(into + i);
        }

        for (; i < count; i++)
        {
            into[i] += from[i];
        }
    }

    [MethodImpl(Compile.Inline)]
    public Rows From(nint row) => new(this[row], Stride);

    [MethodImpl(Compile.Hot)]
    public void CopyTo<TV>(Rows other, int rows, int columns)
        where TV : unmanaged, ILanes<TV>
    {
        for (var row = 0; row < rows; row++)
        {
            Copy<TV>(this[row], other[row], columns);
        }
    }

    [MethodImpl(Compile.Hot)]
    public void TransposeTo(Rows other, int rows, int columns)
    {
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                other[column][row] = this[row][column];
            }
        }
    }
}
