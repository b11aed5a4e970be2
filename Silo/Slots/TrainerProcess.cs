using System.ComponentModel;
using System.Diagnostics;
using System.Threading.Channels;
using Almanac.Grains.Trials;
using Almanac.Silo.Trainer;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Slots;

/// <summary>A slot's end of its child process.</summary>
internal sealed partial class TrainerProcess : IDisposable
{
    private readonly Process process;
    private readonly ILogger logger;
    private readonly SemaphoreSlim sending = new(1);

    // Small, so that a trainer whose checkpoints cannot be stored fast enough waits rather than fills the silo.
    private readonly Channel<(TrainerMessage, byte[])> received = Channel.CreateBounded<(TrainerMessage, byte[])>(16);
    private volatile string? firstComplaint;
    private volatile TrainerOutcome? verdict;
    private volatile bool killed;

    public TrainerProcess(string device, ILogger logger)
    {
        this.logger = logger;
        var start = AlmanacExecutable.StartInfo(TrainerProgram.Argument);

        // A slot is one core.
        start.Environment["OMP_NUM_THREADS"] = start.Environment["MKL_NUM_THREADS"] = "1";
        start.Environment[Devices.VisibleVariable] = Devices.Visible(device, Environment.GetEnvironmentVariable(Devices.VisibleVariable));
        process = Process.Start(start)!;
        Id = process.Id;
        process.ErrorDataReceived += (_, line) => Complained(line.Data);
        process.BeginErrorReadLine();
        new Thread(Listen) { IsBackground = true }.Start(process.StandardOutput.BaseStream);
    }

    public int Id { get; }

    /// <summary>The hash of the table that the process holds.</summary>
    public string? Snapshot { get; set; }

    public bool HasJob { get; set; }

    public bool IsAlive => !killed && !process.HasExited;

    /// <summary>Sending to a dead process does nothing: <see cref="Receive"/> tells of its death.</summary>
    public async Task Send(TrainerMessage message, byte[]? payload = null)
    {
        await sending.WaitAsync();
        try
        {
            firstComplaint = message.Job is null ? firstComplaint : null;
            await process.StandardInput.BaseStream.WriteAsync(message.Frame(payload?.Length ?? 0));
            await process.StandardInput.BaseStream.WriteAsync(payload);
            await process.StandardInput.BaseStream.FlushAsync();
        }
        catch (IOException)
        {
            Kill();
        }
        finally
        {
            sending.Release();
        }
    }

    /// <summary>The next message with its payload, or null once the process has died.</summary>
    public async Task<(TrainerMessage Message, byte[] Payload)?> Receive() =>
        await received.Reader.WaitToReadAsync() && received.Reader.TryRead(out var next) ? next : null;

    public async Task<TrainerOutcome> CauseOfDeath()
    {
        Kill();
        await process.WaitForExitAsync();
        return verdict
            ?? new TrainerOutcome(Ending.Crashed, Reason: $"The last exit code was {process.ExitCode}. {firstComplaint}".TrimEnd());
    }

    /// <summary>Nothing once the process is gone.</summary>
    public (long Memory, TimeSpan Cpu) Usage()
    {
        try
        {
            using var now = Process.GetProcessById(Id);
            return (now.WorkingSet64, now.TotalProcessorTime);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return default;
        }
    }

    /// <param name="reason">What its job is to be reported as, in place of a crash.</param>
    public void Kill(TrainerOutcome? reason = null)
    {
        lock (received)
        {
            if (!killed)
            {
                (verdict, killed) = (reason, true);
                process.Kill();
            }
        }
    }

    public void Dispose()
    {
        Kill();
        received.Writer.TryComplete();
        process.Dispose();
        sending.Dispose();
    }

    private void Listen(object? output)
    {
        using var pipe = (Stream)output!;
        try
        {
            while (TrainerMessage.Read(pipe) is var (message, payloadLength))
            {
                received.Writer.WriteAsync((message, TrainerMessage.ReadBytes(pipe, payloadLength))).AsTask().GetAwaiter().GetResult();
            }
        }
        catch (Exception error)
        {
            // Whatever broke the pipe, the slot treats it as the death of the process.
            Complained(error.Message);
        }

        received.Writer.TryComplete();
    }

    private void Complained(string? line)
    {
        if (!string.IsNullOrWhiteSpace(line))
        {
            firstComplaint ??= line;
            LogOutput(Id, line);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Trainer {ProcessId}: {Line}")]
    private partial void LogOutput(int processId, string line);
}
