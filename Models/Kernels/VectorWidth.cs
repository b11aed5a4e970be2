using System.Runtime.Intrinsics;

namespace Almanac.Models.Kernels;

/// <summary>The vectors that kernels compute with. A width that the CPU lacks is emulated, slowly.</summary>
internal enum VectorWidth
{
    /// <summary>No kernels: the plain libtorch path.</summary>
    None = 0,
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

internal static class KernelChoice
{
    private static readonly AsyncLocal<VectorWidth?> Forced = new();

    public static VectorWidth Widest =>
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;

    /// <summary>What a network placed now on the CPU in float32 gets.</summary>
    public static VectorWidth Current => Forced.Value ?? Read(Environment.GetEnvironmentVariable("ALMANAC_KERNELS"));

    /// <exception cref="AlmanacException">The setting is neither on nor off.</exception>
    public static VectorWidth Read(string? setting) => setting?.ToLowerInvariant() switch
    {
        null or "" or "on" => Widest,
        "off" => VectorWidth.None,
        _ => throw new AlmanacException($"ALMANAC_KERNELS is '{setting}'; it must be on or off."),
    };

    /// <summary>Overrides the choice for this flow of control, so that one process can compare the paths.</summary>
    public static IDisposable Force(VectorWidth width)
    {
        var undo = new Undo(Forced.Value);
        Forced.Value = width;
        return undo;
    }

    private sealed class Undo(VectorWidth? earlier) : IDisposable
    {
        public void Dispose() => Forced.Value = earlier;
    }
}
