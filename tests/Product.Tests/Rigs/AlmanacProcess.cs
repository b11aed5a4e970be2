using System.Diagnostics;
using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Almanac.Silo;

namespace Almanac.Product.Tests.Rigs;

internal enum Signal
{
    Interrupt = 2,
    Kill = 9,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

internal sealed record Exit(int Code, string Output, string Errors)
{
    /// <summary>The one document on standard output of a command that succeeded.</summary>
    public JsonNode Json => JsonNode.Parse(Succeeded().Output);

    public Exit Succeeded()
    {
        Assert.True(Code == 0, $"Exit code {Code}: {Errors}");
        return this;
    }
}

/// <summary>A child process: the real executable, or another program that a test needs.</summary>
internal sealed class AlmanacProcess : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new(), errors = new();

    public AlmanacProcess(params IEnumerable<string> arguments)
        : this(AlmanacExecutable.StartInfo(arguments))
    {
    }

    public AlmanacProcess(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public bool HasExited => process.HasExited;

    public string Output => Read(output);

    public string Errors => Read(errors);

    public static bool IsRunning(int processId)
    {
        try
        {
            // An orphan that has died may stay listed until the system reaps it, but has no memory.
            using var other = Process.GetProcessById(processId);
            return other.WorkingSet64 > 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    public static void Send(int processId, Signal signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Signals are tested on Linux.");
        Assert.Equal(0, Kill(processId, (int)signal));
    }

    public void Send(Signal signal) => Send(process.Id, signal);

    /// <summary>The IPv4 and IPv6 endpoints that the process listens on, from Linux's own tables.</summary>
    public List<string> ListeningPorts()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Sockets are listed on Linux.");
        var sockets = new DirectoryInfo($"/proc/{process.Id}/fd").GetFileSystemInfos().Select(file => file.LinkTarget).ToHashSet();
        return [.. new[] { "/proc/net/tcp", "/proc/net/tcp6" }.Where(File.Exists).SelectMany(File.ReadAllLines)
            .Select(line => line.Split([' ', ':'], StringSplitOptions.RemoveEmptyEntries))
            .Where(row => row[5] == "0A" && sockets.Contains($"socket:[{row[13]}]"))
            .Select(row => $"{new IPAddress([.. Convert.FromHexString(row[1]).Reverse()])}:{Convert.ToInt32(row[2], 16)}")];
    }

    public async Task Says(string words)
    {
        await Wait.Until(() => HasExited || (Output + Errors).Contains(words, StringComparison.Ordinal));
        Assert.Contains(words, Output + Errors, StringComparison.Ordinal);
    }

    public async Task<Exit> Exit(TimeSpan? limit = null)
    {
        await process.WaitForExitAsync(Wait.Token).WaitAsync(limit ?? Wait.Limit, Wait.Token);
        return new Exit(process.ExitCode, Output, Errors);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int processId, int signal);

    private static void Append(StringBuilder text, string line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
