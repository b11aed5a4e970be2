using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

internal static class Compile
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised for this CPU at the first call, with no slow tier before, and with a register allocation of its own.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
