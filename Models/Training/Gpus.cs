using TorchSharp;

namespace Almanac.Models.Training;

internal static class Gpus
{
    /// <summary>Whether this executable was built with -p:TorchBackend=cuda.</summary>
    public static bool AreSupported => AppContext.GetData("Almanac.TorchBackend") is "cuda";

    public static int Count() => AreSupported && torch.cuda.is_available() ? torch.cuda.device_count() : 0;
}
