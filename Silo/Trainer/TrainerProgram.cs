using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Almanac.Grains.Trials;
using Almanac.Series;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Silo.Trainer;

/// <summary>A slot's child process: runs the jobs that arrive on standard input, and ends when that closes.</summary>
internal static class TrainerProgram
{
    /// <summary>The argument that makes the almanac executable a trainer.</summary>
    public const string Argument = "trainer";

    public static int Run()
    {
        // A terminal or a service manager signals the whole group; the silo decides when its trainers stop.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        using var output = Console.OpenStandardOutput();
        Posix.SendStandardOutputToStandardError();
        Console.SetOut(Console.Error);

        AlmanacJson.Prepare(typeof(TrainerMessage), typeof(Schema));
        using var jobs = new BlockingCollection<(TrainerRun Run, Table Table)>();
        new Thread(() => Listen(output, jobs)) { IsBackground = true }.Start();

        Problem? problem = null;
        while (true)
        {
            var (run, table) = jobs.Take();
            run.Execute(protocol => problem = ReferenceEquals(problem?.Table, table) && problem.Protocol == protocol
                ? problem
                : new Problem(table, protocol));
        }
    }

    private static void Listen(Stream output, BlockingCollection<(TrainerRun, Table)> jobs)
    {
        using var input = Console.OpenStandardInput();
        Table? table = null;
        TrainerRun? run = null;
        List<byte[]> inputs = [];
        try
        {
            while (TrainerMessage.Read(input) is var (message, payloadLength))
            {
                if (message.Snapshot is not null)
                {
                    table = TableFormat.ReadTable(input);
                }
                else if (message.IsInput)
                {
                    inputs.Add(TrainerMessage.ReadBytes(input, payloadLength));
                }
                else if (message.Job is { } job)
                {
                    run = new TrainerRun(job, inputs, payloadLength > 0 ? TrainerMessage.ReadBytes(input, payloadLength) : null, output);
                    inputs = [];
                    jobs.Add((run, table!));
                }
                else
                {
                    run?.Direct(message.Directive ?? Directive.Continue);
                }
            }
        }
        catch (IOException)
        {
            // The silo died in the middle of a message.
        }

        // Nobody is left to take a result, and an orderly exit could wait on native code.
        System.Diagnostics.Process.GetCurrentProcess().Kill();
    }
}
