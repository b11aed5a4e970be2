using System.Runtime.InteropServices;

namespace Almanac.Models.Kernels;

internal static unsafe class NativeHeap
{
    private const int TrimThreshold = -1, TopPad = -2, MapThreshold = -3, Megabyte = 1 << 20;

    /// <summary>
    /// Has glibc keep freed tensors' memory. Left alone, it hands large blocks back to the system, and every step faults them in again.
    /// Other C libraries are left as they are.
    /// </summary>
    public static void KeepFreedMemory()
    {
        if (OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libc.so.6", out var libc)
            && NativeLibrary.TryGetExport(libc, "mallopt", out var address))
        {
            var set = (delegate* unmanaged<int, int, int>)address;
            set(MapThreshold, 32 * Megabyte);
            set(TrimThreshold, 256 * Megabyte);
            set(TopPad, 64 * Megabyte);
        }
    }
}
