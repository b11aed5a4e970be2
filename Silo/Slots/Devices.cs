using System.Globalization;
using Almanac.Grains.Scheduling;
using Almanac.Models.Training;

namespace Almanac.Silo.Slots;

/// <summary>The devices of this machine, and the slots that they make.</summary>
internal static class Devices
{
    public const string VisibleVariable = "CUDA_VISIBLE_DEVICES";

    private const string GpuPrefix = "cuda:";

    /// <exception cref="InputException">CUDA is asked for, and there is none.</exception>
    public static int FindGpus(DeviceChoice choice) => (choice == DeviceChoice.Cpu ? 0 : Gpus.Count()) switch
    {
        0 when choice == DeviceChoice.Cuda => throw new InputException("CUDA was asked for, but " + (Gpus.AreSupported
            ? "no GPU was found. Check the driver with nvidia-smi."
            : "this is a CPU build of Almanac. Build it with -p:TorchBackend=cuda, on a machine with an NVIDIA GPU.")),
        var gpus => gpus,
    };

    /// <summary>One entry a slot.</summary>
    /// <param name="cpuSlots">By default, the cores that no GPU slot needs; one at least, since only networks run on GPUs.</param>
    public static List<string> Slots(int cores, int gpus, int slotsPerGpu, int? cpuSlots) =>
    [
        .. Enumerable.Range(0, gpus).SelectMany(gpu => Enumerable.Repeat($"{GpuPrefix}{gpu}", slotsPerGpu)),
        .. Enumerable.Repeat(SlotAddress.Cpu, cpuSlots ?? Math.Max(1, cores - gpus * slotsPerGpu)),
    ];

    /// <summary>The GPUs that a slot's trainer may see: its own alone, so that it takes no memory on the others.</summary>
    /// <param name="visibleToSilo">The silo's own list, in which its devices are counted.</param>
    public static string Visible(string device, string? visibleToSilo) =>
        device == SlotAddress.Cpu ? ""
        : visibleToSilo is null ? device[GpuPrefix.Length..]
        : visibleToSilo.Split(',')[int.Parse(device[GpuPrefix.Length..], CultureInfo.InvariantCulture)].Trim();

    public static string AsTrainerSeesIt(string device) => device == SlotAddress.Cpu ? device : $"{GpuPrefix}0";
}
