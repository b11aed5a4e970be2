namespace Almanac.Series.Reading.Columns;

/// <summary>A list that grows without copying, so that a large file takes little more memory than its numbers.</summary>
internal sealed class Chunks<T>
{
    private const int Size = 1024;

    private readonly List<T[]> chunks = [];
    private T[] last = [];

    public int Count { get; private set; }

    public T this[int index] => chunks[index / Size][index % Size];

    public void Add(T item)
    {
        if (Count % Size == 0)
        {
            chunks.Add(last = new T[Size]);
        }

        last[Count++ % Size] = item;
    }
}
