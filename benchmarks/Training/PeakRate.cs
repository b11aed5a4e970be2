using System.Diagnostics;
using System.Runtime.CompilerServices;
using Almanac.Models.Kernels;

namespace Almanac.Benchmarks.Training;

internal static class PeakRate
{
    private const int Rounds = 500_000, Chains = 12;

    /// <summary>The float32 operations a second of one core that does nothing but independent multiply-adds.</summary>
    public static double Measure() => KernelChoice.Widest switch
    {
        VectorWidth.Bits512 => Best<Lanes512>(),
        VectorWidth.Bits256 => Best<Lanes256>(),
        _ => Best<Lanes128>(),
    };

    private static double Best<TV>()
        where TV : unmanaged, ILanes<TV> => Enumerable.Range(0, 100).Max(_ =>
        {
            var began = Stopwatch.GetTimestamp();
            Spin(TV.All(0.5f));
            return 2.0 * Rounds * Chains * TV.Count / Stopwatch.GetElapsedTime(began).TotalSeconds;
        });

    [MethodImpl(Compile.Hot)]
    private static TV Spin<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        TV a = x + x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
        TV g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (var round = 0; round < Rounds; round++)
        {
            (a, b, c, d) = (TV.MultiplyAdd(x, x, a), TV.MultiplyAdd(x, x, b), TV.MultiplyAdd(x, x, c), TV.MultiplyAdd(x, x, d));
            (e, f, g, h) = (TV.MultiplyAdd(x, x, e), TV.MultiplyAdd(x, x, f), TV.MultiplyAdd(x, x, g), TV.MultiplyAdd(x, x, h));
            (i, j, k, l) = (TV.MultiplyAdd(x, x, i), TV.MultiplyAdd(x, x, j), TV.MultiplyAdd(x, x, k), TV.MultiplyAdd(x, x, l));
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }
}
