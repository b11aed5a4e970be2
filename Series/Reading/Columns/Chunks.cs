using System.Runtime.CompilerServices;

namespace Almanac.Series.Reading.Columns;

/// <summary>A list that grows without copying, so that a large file takes little more memory than its numbers.</summary>
internal sealed class Chunks<T>
{
    private const int Size = 1024, FirstSize = 64;

    private readonly List<T[]> chunks = [];
    private T[] last = [];
    private int filled;

    public int Count { get; private set; }

    public T this[int index] => chunks[index / Size][index % Size];

    /// <summary>The items in order, a stretch at a time.</summary>
    public IEnumerable<ArraySegment<T>> Stretches() =>
        chunks.Select((chunk, position) => new ArraySegment<T>(chunk, 0, Math.Min(Size, Count - position * Size)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (filled == last.Length)
        {
            Grow();
        }

        last[filled++] = item;
        Count++;
    }

    // The first chunk starts small, for files of many columns and few rows. The later ones are pinned, so no collection moves them.
    private void Grow()
    {
        if (last.Length == FirstSize)
        {
            Array.Resize(ref last, Size);
            chunks[0] = last;
        }
        else
        {
            chunks.Add(last = chunks.Count == 0 ? new T[FirstSize] : GC.AllocateUninitializedArray<T>(Size, pinned: true));
            filled = 0;
        }
    }
}
