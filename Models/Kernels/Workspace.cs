using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>
/// A kernel's own memory, in blocks that each thread uses again and again, so that a step asks the system for no pages. The blocks
/// are pinned arrays: those of a pass that never runs backward are simply collected.
/// </summary>
internal sealed unsafe class Workspace : IDisposable
{
    private const int MostIdleBlocks = 48;

    [ThreadStatic]
    private static List<float[]>? idle;

    private readonly List<float[]> held = new(16);

    public bool IsEmpty => held.Count == 0;

    /// <summary>Lets the collector have this thread's idle blocks, whose sizes suit the last network only.</summary>
    public static void ReleaseIdle() => idle = null;

    /// <summary>Aligned to a cache line, with a line to spare at the end. It holds whatever it held before.</summary>
    public Rows Take(long rows, int stride)
    {
        var block = Find(checked((int)(rows * stride + 2 * Rows.Line)));
        held.Add(block);
        const int Alignment = Rows.Line * sizeof(float);
        return new Rows((float*)(((nint)Unsafe.AsPointer(ref block[0]) + Alignment - 1) & -Alignment), stride);
    }

    public Rows Zeros(long rows, int stride)
    {
        var taken = Take(rows, stride);
        new Span<float>(taken.Start, (int)(rows * stride) + Rows.Line).Clear();
        return taken;
    }

    public void Dispose()
    {
        (idle ??= []).AddRange(held);
        held.Clear();
        idle.RemoveRange(0, Math.Max(0, idle.Count - MostIdleBlocks));
    }

    [MethodImpl(Compile.Hot)]
    private static float[] Find(int length)
    {
        var (blocks, best) = (idle ??= [], -1);
        for (var i = 0; i < blocks.Count; i++)
        {
            best = blocks[i].Length >= length && (best < 0 || blocks[i].Length <= blocks[best].Length) ? i : best;
        }

        if (best < 0)
        {
            // With room to spare, since the rows that a batch shares vary from step to step.
            return GC.AllocateUninitializedArray<float>((int)Math.Min(Array.MaxLength, length * 9L / 8), pinned: true);
        }

        var block = blocks[best];
        blocks.RemoveAt(best);
        return block;
    }
}
