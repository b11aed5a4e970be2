using System.Runtime.CompilerServices;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>What a regression sums over its samples before the penalty comes in. Never changed once made.</summary>
/// <param name="Gram">XᵀX; in the dual form, XXᵀ.</param>
/// <param name="Outputs">YᵀX; in the dual form, Y.</param>
internal sealed record GramSums(Matrix Gram, Matrix Outputs, OutputMasks Masks)
{
    public long Bytes => sizeof(double) * ((long)Gram.Rows * Gram.Columns + (long)Outputs.Rows * Outputs.Columns) + Masks.Bytes;
}

/// <summary>The sums of a source's regressions, so that trials which differ only in their penalty take them once.</summary>
internal sealed class GramCache
{
    private const long MostBytes = 150_000_000;

    private static readonly ConditionalWeakTable<WindowSource, GramCache> BySource = [];

    private readonly Lock gate = new();
    private readonly Dictionary<(int Window, Regression Regression), GramSums> kept = [];
    private long bytes;

    /// <summary>It lives as long as the source.</summary>
    public static GramCache Of(WindowSource source) => BySource.GetOrCreateValue(source);

    public GramSums? Find(int window, Regression regression)
    {
        lock (gate)
        {
            return kept.GetValueOrDefault((window, regression));
        }
    }

    /// <summary>When room runs out, other windows give way; after that, nothing more is kept.</summary>
    public void Keep(int window, Regression regression, GramSums sums)
    {
        lock (gate)
        {
            foreach (var key in bytes + sums.Bytes > MostBytes ? kept.Keys.Where(key => key.Window != window).ToArray() : [])
            {
                bytes -= kept[key].Bytes;
                kept.Remove(key);
            }

            bytes += bytes + sums.Bytes <= MostBytes && kept.TryAdd((window, regression), sums) ? sums.Bytes : 0;
        }
    }
}
