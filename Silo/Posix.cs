using System.Runtime.InteropServices;

namespace Almanac.Silo;

/// <summary>The system calls that .NET does not offer. They do nothing on Windows.</summary>
internal static class Posix
{
    /// <summary>Keeps what native libraries print out of a stream that was opened on standard output before.</summary>
    public static void SendStandardOutputToStandardError() => _ = OperatingSystem.IsWindows() ? 0 : Dup2(2, 1);

    /// <summary>Lets this process outlive the terminal that started it.</summary>
    public static void LeaveTerminal() => _ = OperatingSystem.IsWindows() ? 0 : SetSid();

    [DllImport("libc", EntryPoint = "dup2")]
    private static extern int Dup2(int from, int to);

    [DllImport("libc", EntryPoint = "setsid")]
    private static extern int SetSid();
}
