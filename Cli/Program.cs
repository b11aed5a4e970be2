using System.CommandLine;
using System.Runtime.InteropServices;
using Almanac.Cli.Commands;
using Almanac.Cli.Options;
using Almanac.Cli.Output;
using Almanac.Silo.Trainer;

namespace Almanac.Cli;

internal static class Program
{
    private const int Done = 0, Failed = 1, WrongInput = 2;

    private static int Main(string[] args) => args is [TrainerProgram.Argument] ? TrainerProgram.Run() : Run(args).GetAwaiter().GetResult();

    private static async Task<int> Run(string[] args)
    {
        using var interrupted = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        try
        {
            var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            await Arguments.Parse(CommandTree.Build(), args.Length == 0 ? ["--help"] : args).InvokeAsync(invocation, interrupted.Token);
            return Done;
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            return Failed;
        }
        catch (Exception error) when (error is AlmanacException or IOException)
        {
            var lines = error.Message.Split('\n').Select(Screen.Printable);
            await Console.Error.WriteLineAsync($"almanac: {string.Join('\n', lines)}");
            return error is InputException ? WrongInput : Failed;
        }
        catch (Exception error)
        {
            await Console.Error.WriteLineAsync($"almanac: a fault in Almanac itself: {error}");
            return Failed;
        }

        // The first signal stops in good order; a second is left to end the process.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interrupted.IsCancellationRequested;
            _ = interrupted.CancelAsync();
        }
    }
}
