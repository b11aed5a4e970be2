namespace Almanac.Tuning;

/// <summary>Random numbers by SplitMix64, which unlike <see cref="Random"/> gives the same ones on every runtime.</summary>
internal sealed class Draws(int seed, int stream)
{
    private ulong state = Mix(((ulong)(uint)seed << 32) | (uint)stream);

    /// <summary>From 0 up to, but never, 1.</summary>
    public double Uniform() => (Mix(state += 0x9E3779B97F4A7C15) >> 11) / (double)(1UL << 53);

    public int Below(int count) => (int)(Uniform() * count);

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(Math.Tau * Uniform());

    /// <summary>An index, each as likely as its weight.</summary>
    public int Among(IReadOnlyList<double> weights)
    {
        var (index, left) = (0, Uniform() * weights.Sum());
        while (index < weights.Count - 1 && (left -= weights[index]) >= 0)
        {
            index++;
        }

        return index;
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
