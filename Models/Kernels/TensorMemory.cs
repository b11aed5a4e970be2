using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>The one way from a tensor to its memory. Each use checks what the kernel will assume.</summary>
internal static unsafe class TensorMemory
{
    /// <exception cref="ArgumentException">It is not a contiguous float32 tensor on the CPU.</exception>
    public static Span<float> Floats(this Tensor tensor) =>
        tensor.dtype == ScalarType.Float32 && tensor.device_type == DeviceType.CPU && tensor.is_contiguous()
            ? MemoryMarshal.Cast<byte, float>(tensor.bytes)
            : throw new ArgumentException("A kernel needs contiguous float32 tensors on the CPU.");

    /// <exception cref="ArgumentException">It has another shape.</exception>
    public static Rows AsRows(this Tensor tensor, params ReadOnlySpan<long> shape) => shape.SequenceEqual(tensor.shape)
        ? new Rows((float*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(tensor.Floats())), (nint)shape[^1])
        : throw new ArgumentException(
            $"A kernel needs the shape [{string.Join(", ", shape.ToArray())}], and got [{string.Join(", ", tensor.shape)}].");

    public static Tensor Empty(params long[] shape) => empty(shape, ScalarType.Float32, CPU);

    public static Tensor Zeros(params long[] shape) => zeros(shape, ScalarType.Float32, CPU);
}
