using System.Text.Json;
using System.Text.Json.Nodes;

namespace Almanac.Benchmarks.Training;

internal static class PyTorch
{
    /// <summary>Runs a command of peer.py on one thread a process.</summary>
    public static async Task<(JsonNode Result, double Seconds)> Run(string command, string rows, JsonNode settings)
    {
        settings["horizon"] = Workload.Horizon;
        var start = Peer.Python("Training/peer.py", command, rows, settings.ToJsonString());
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";

        // Freed tensors stay in the heap, as Almanac's do.
        (start.Environment["MALLOC_MMAP_MAX_"], start.Environment["MALLOC_TRIM_THRESHOLD_"]) = ("0", "4000000000");

        // Left to itself, OpenBLAS picks the widest kernels that the CPU has.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");

        var (output, seconds) = await Peer.Run(start);
        return (JsonNode.Parse(output)!, seconds);
    }

    public static JsonNode Settings(string model, IReadOnlyDictionary<string, double> parameters)
    {
        var settings = JsonSerializer.SerializeToNode(parameters)!;
        settings["model"] = model;
        return settings;
    }
}
