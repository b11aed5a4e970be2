using System.Runtime.InteropServices;
using Almanac.Models.Training;

namespace Almanac.Models.Boosting;

/// <summary>The part of LightGBM's C API that fitting needs. Every call gives 0 when it succeeds.</summary>
internal static partial class LightGbmLibrary
{
    public const int Float32 = 0, Float64 = 1;

    private const string Name = "lib_lightgbm";

    private static readonly Lazy<string?> LoadFailure = new(Load);

    /// <summary>LightGBM's package holds builds for x64 alone.</summary>
    public static bool IsShipped => RuntimeInformation.ProcessArchitecture == Architecture.X64;

    /// <exception cref="TrialFailedException">The library, or one that it needs, is missing.</exception>
    public static void Require()
    {
        if (LoadFailure.Value is { } reason)
        {
            throw new TrialFailedException(reason);
        }
    }

    /// <exception cref="TrialFailedException">The call failed.</exception>
    public static void Check(int status)
    {
        if (status != 0)
        {
            throw new TrialFailedException($"LightGBM failed: {Marshal.PtrToStringUTF8(GetLastError())?.Trim()}");
        }
    }

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetCreateFromMat", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateDataset(
        ReadOnlySpan<float> values, int type, int rows, int columns, int isRowMajor, string settings, nint reference, out nint dataset);

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetSetField", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetField(nint dataset, string field, ReadOnlySpan<float> values, int count, int type);

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetSetField", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetField(nint dataset, string field, ReadOnlySpan<double> values, int count, int type);

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetFree")]
    public static partial int FreeDataset(nint dataset);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterCreate", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateBooster(nint dataset, string settings, out nint booster);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterAddValidData")]
    public static partial int AddValidation(nint booster, nint dataset);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterUpdateOneIter")]
    public static partial int Update(nint booster, out int foundNoSplit);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterNumberOfTotalModel")]
    public static partial int CountTrees(nint booster, out int trees);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterGetEval")]
    public static partial int Evaluate(nint booster, int dataset, out int count, Span<double> losses);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterSaveModelToString")]
    public static partial int Save(nint booster, int first, int trees, int importance, long room, out long length, Span<byte> text);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterFree")]
    public static partial int FreeBooster(nint booster);

    [LibraryImport(Name, EntryPoint = "LGBM_SetMaxThreads")]
    private static partial int SetMaxThreads(int threads);

    [LibraryImport(Name, EntryPoint = "LGBM_GetLastError")]
    private static partial nint GetLastError();

    private static string? Load()
    {
        // libtorch's package brings OpenMP as a file of its own. Once loaded, it answers to libgomp.so.1, which many systems lack.
        foreach (var openMp in OperatingSystem.IsLinux() ? Directory.GetFiles(AppContext.BaseDirectory, "libgomp*.so*") : [])
        {
            NativeLibrary.TryLoad(openMp, out _);
        }

        if (!NativeLibrary.TryLoad(Name, typeof(LightGbmLibrary).Assembly, searchPath: null, out _))
        {
            var needs = OperatingSystem.IsWindows() ? "the Visual C++ runtime" : OperatingSystem.IsMacOS() ? "libomp" : "libgomp.so.1";
            return $"LightGBM's native library ({Name}) could not be loaded. It must lie beside the program, and it needs {needs}.";
        }

        Check(SetMaxThreads(1));
        return null;
    }
}
