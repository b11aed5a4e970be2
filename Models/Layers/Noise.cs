namespace Almanac.Models.Layers;

/// <summary>
/// Random numbers (SplitMix64) that depend only on a seed and a path of keys. Nothing is shared between trials, and a checkpoint
/// has no generator to save.
/// </summary>
internal struct Noise(ulong state)
{
    /// <summary>An independent stream, the same whenever it is asked for with this key.</summary>
    public readonly Noise For(long key) => new(new Noise(state ^ new Noise((ulong)key).Next()).Next());

    public ulong Next()
    {
        var bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>From -bound to bound.</summary>
    public double Uniform(double bound) => bound * (2 * Math.ScaleB(Next() >> 11, -53) - 1);

    /// <summary>From 0 to one less than the count.</summary>
    public int Below(int count) => (int)(Next() % (ulong)count);

    public void Shuffle<T>(Span<T> items)
    {
        for (var i = items.Length - 1; i > 0; i--)
        {
            var other = Below(i + 1);
            (items[i], items[other]) = (items[other], items[i]);
        }
    }
}
