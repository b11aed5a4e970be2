using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Almanac.Silo;

/// <summary>The almanac executable beside this library, for starting more processes of it.</summary>
internal static class AlmanacExecutable
{
    private const string Name = "almanac";

    /// <summary>With all three standard streams piped, so that the child holds none of ours open.</summary>
    public static ProcessStartInfo StartInfo(params IEnumerable<string> arguments)
    {
        // Started as "dotnet almanac.dll" or by a test runner, we cannot count on the launcher finding the runtime.
        var start = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == Name
            ? new ProcessStartInfo(Environment.ProcessPath!, arguments)
            : new ProcessStartInfo(Dotnet(), [Path.Combine(AppContext.BaseDirectory, $"{Name}.dll"), .. arguments]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = start.CreateNoWindow = true;
        return start;
    }

    private static string Dotnet() => Path.GetFullPath(
        Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..", OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"));
}
