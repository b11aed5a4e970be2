using System.Diagnostics;

namespace Almanac.Benchmarks;

/// <summary>Runs the programs that Almanac is compared with, and Almanac itself, as processes.</summary>
internal static class Peer
{
    /// <summary>A script of this project under ALMANAC_PYTHON; by default the system's Python, which has Debian's packages.</summary>
    /// <param name="script">Its path below benchmarks/.</param>
    public static ProcessStartInfo Python(string script, params IEnumerable<string> arguments) => new(
        Environment.GetEnvironmentVariable("ALMANAC_PYTHON") ?? "/usr/bin/python3",
        [Path.Combine(AppContext.BaseDirectory, script), .. arguments]);

    /// <summary>What a process prints on standard output, and how long it takes from start to exit.</summary>
    public static async Task<(string Output, double Seconds)> Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var began = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        return process.ExitCode == 0
            ? (await output, seconds)
            : throw new InvalidOperationException($"{start.FileName} ended with code {process.ExitCode}: {await errors}");
    }
}
