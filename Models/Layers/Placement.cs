using System.Runtime.InteropServices;
using Almanac.Models.Files;
using Almanac.Models.Kernels;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

internal delegate void FloatWriter(Span<float> into);

/// <summary>The device and number type of a network's tensors, and the way in and out for their values.</summary>
internal sealed record Placement(Device Device, ScalarType Type)
{
    [ThreadStatic]
    private static bool threadIsSet;

    public bool IsCpu => Device.type == DeviceType.CPU;

    /// <summary>The width of the kernels that layers use here; none unless this is the CPU in float32.</summary>
    public VectorWidth Kernels { get; init; }

    public bool HasKernels => Kernels != VectorWidth.None;

    /// <exception cref="AlmanacException">This machine or build lacks the device.</exception>
    public static Placement Of(string device, bool doublePrecision)
    {
        UseOneThread();
        var found = device.Split(':') switch
        {
            ["cpu"] => CPU,
            ["cuda"] => Cuda(0),
            ["cuda", var text] when int.TryParse(text, out var index) => Cuda(index),
            _ => null,
        };
        var placement = new Placement(
            found ?? throw new AlmanacException(
                $"There is no device '{device}' here. CUDA needs a GPU and a build with -p:TorchBackend=cuda."),
            doublePrecision ? ScalarType.Float64 : ScalarType.Float32);
        return placement.IsCpu && !doublePrecision ? placement with { Kernels = KernelChoice.Current } : placement;

        static Device? Cuda(int index) =>
            cuda.is_available() && index >= 0 && index < cuda.device_count() ? new Device(DeviceType.CUDA, index) : null;
    }

    public static Placement Like(Tensor tensor) => new(tensor.device, tensor.dtype);

    /// <summary>
    /// A slot is one core, and a sum split over threads would not repeat exactly. libtorch keeps this by thread.
    /// </summary>
    public static void UseOneThread()
    {
        if (!threadIsSet)
        {
            // libtorch names Homebrew's copy by its path, and accepts the one that it ships with if that is loaded first.
            _ = OperatingSystem.IsMacOS() && NativeLibrary.TryLoad(Path.Combine(AppContext.BaseDirectory, "libomp.dylib"), out _);
            set_num_threads(1);
            OneDnn.TurnOffIfUnsound();
            threadIsSet = true;
        }
    }

    public static StoredArray Store(Tensor tensor)
    {
        using var scope = NewDisposeScope();
        return new StoredArray(
            tensor.dtype == ScalarType.Float64, tensor.shape, tensor.detach().cpu().contiguous().bytes.ToArray());
    }

    public Tensor Zeros(params long[] shape) => zeros(shape, Type, Device);

    /// <summary>A tensor whose values are written straight into its memory. Call inside a dispose scope.</summary>
    public Tensor Write(long[] shape, FloatWriter write)
    {
        var tensor = empty(shape, ScalarType.Float32, CPU);
        write(MemoryMarshal.Cast<byte, float>(tensor.bytes));
        return IsCpu && Type == ScalarType.Float32 ? tensor : tensor.to(Type, Device);
    }

    /// <summary>A few whole numbers, sent without waiting for the device. Call inside a dispose scope.</summary>
    public Tensor Send(int[] values) => tensor(values).to(Device, non_blocking: true);

    /// <summary>Overwrites a tensor with stored values of its shape.</summary>
    public static void Restore(StoredArray array, Tensor into)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        var stored = empty(array.Shape, array.IsDouble ? ScalarType.Float64 : ScalarType.Float32, CPU);
        array.Bytes.Span.CopyTo(stored.bytes);
        into.copy_(stored);
    }
}
