using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Almanac.Models.Kernels;

/// <summary>
/// libtorch hands convolutions and LSTMs to oneDNN, which plans its work by the CPU's caches. Some virtual machines hide those, and
/// oneDNN's results there are wrong, with no error.
/// </summary>
internal static unsafe class OneDnn
{
    private const int IntelCacheLeaf = 4, AmdCacheLeaf = unchecked((int)0x8000001D), CacheTypeBits = 0x1F;

    /// <summary>Has libtorch, which must be loaded, use its own code on such a machine. TorchSharp has no switch for this.</summary>
    public static void TurnOffIfUnsound()
    {
        if (OperatingSystem.IsLinux() && X86Base.IsSupported && !ListsCaches(IntelCacheLeaf) && !ListsCaches(AmdCacheLeaf))
        {
            var torch = NativeLibrary.Load("libtorch_cpu.so");
            var context = ((delegate* unmanaged<nint>)NativeLibrary.GetExport(torch, "_ZN2at13globalContextEv"))();
            TurnOff("_ZN2at7Context20setUserEnabledMkldnnEb");

            // NNPACK would be tried next, and cannot start there either.
            TurnOff("_ZN2at7Context20setUserEnabledNNPACKEb");

            void TurnOff(string setter) => ((delegate* unmanaged<nint, byte, void>)NativeLibrary.GetExport(torch, setter))(context, 0);
        }
    }

    // A leaf beyond the highest of its range gives another leaf's values.
    private static bool ListsCaches(int leaf) =>
        (uint)X86Base.CpuId(leaf & int.MinValue, 0).Eax >= (uint)leaf && (X86Base.CpuId(leaf, 0).Eax & CacheTypeBits) != 0;
}
