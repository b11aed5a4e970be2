namespace Almanac.Grains.Forecasts;

/// <summary>
/// Values within a limit of bytes; the least recently used go first. Callers that want a value at the same time share its making,
/// and a failure is not kept.
/// </summary>
/// <param name="drop">Told of each value that goes.</param>
internal sealed class RecentlyUsed<TKey, TValue>(long mostBytes, Func<TValue, long> sizeOf, Action<TValue>? drop = null)
    where TKey : notnull
{
    private readonly Lock gate = new();
    private readonly Dictionary<TKey, LinkedListNode<Entry>> entries = [];
    private readonly LinkedList<Entry> byAge = [];
    private long bytes;

    public long Bytes => Volatile.Read(ref bytes);

    public Task<TValue> Get(TKey key, Func<Task<TValue>> make)
    {
        LinkedListNode<Entry> node;
        lock (gate)
        {
            if (entries.TryGetValue(key, out var known))
            {
                byAge.Remove(known);
                byAge.AddLast(known);
                return known.Value.Value.Task;
            }

            entries[key] = node = byAge.AddLast(new Entry(key));
        }

        _ = Fill(node, make);
        return node.Value.Value.Task;
    }

    public void Clear()
    {
        lock (gate)
        {
            Shrink(limit: -1, spared: null);
        }
    }

    private async Task Fill(LinkedListNode<Entry> node, Func<Task<TValue>> make)
    {
        try
        {
            var value = await make();
            lock (gate)
            {
                bytes += node.Value.Bytes = sizeOf(value);
                node.Value.Value.SetResult(value);
                Shrink(mostBytes, spared: node);
            }
        }
        catch (Exception error)
        {
            lock (gate)
            {
                Remove(node);
            }

            node.Value.Value.SetException(error);
        }
    }

    private void Shrink(long limit, LinkedListNode<Entry>? spared)
    {
        for (LinkedListNode<Entry>? node = byAge.First, next; node is not null && bytes > limit; node = next)
        {
            next = node.Next;
            if (node != spared && node.Value.Value.Task.IsCompletedSuccessfully)
            {
                Remove(node);
                drop?.Invoke(node.Value.Value.Task.Result);
            }
        }
    }

    private void Remove(LinkedListNode<Entry> node)
    {
        entries.Remove(node.Value.Key);
        byAge.Remove(node);
        bytes -= node.Value.Bytes;
    }

    private sealed record Entry(TKey Key)
    {
        public TaskCompletionSource<TValue> Value { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long Bytes { get; set; }
    }
}
