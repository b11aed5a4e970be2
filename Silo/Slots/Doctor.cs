using System.Diagnostics;
using Almanac.Grains.Scheduling;
using Almanac.Models;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using Almanac.Tuning;

namespace Almanac.Silo.Slots;

/// <param name="Backend">"cpu" or "cuda": the libtorch that this build carries.</param>
internal sealed record DoctorReport(string Backend, int Cores, IReadOnlyList<string> Devices, IReadOnlyList<Checkup> Checks);

/// <param name="Difference">Of the validation error from the CPU's, as a share of it. On the CPU, that of a second run.</param>
internal sealed record Checkup(string Model, string Device, double? WindowsPerSecond, double? Difference, string? Fault);

/// <summary>Trains every network briefly on every device, to show that it works there and how fast.</summary>
internal static class Doctor
{
    /// <summary>Devices round differently, and training spreads that; a wrong kernel is off by far more.</summary>
    private const double Tolerance = 0.05;

    private const int Rows = 1500, Columns = 8, Epochs = 2;

    public static DoctorReport Examine(DeviceChoice choice, CancellationToken cancellationToken)
    {
        var devices = Devices.Slots(cores: 1, Devices.FindGpus(choice), slotsPerGpu: 1, cpuSlots: 1).Order(StringComparer.Ordinal).ToList();
        var problem = new Problem(Waves(), new Protocol(new Horizon(3, LastStepOnly: false)) { Metric = Metrics.Mae });
        var host = new QuietHost(cancellationToken);
        var checks = Catalogue.All.Where(model => model.Kind == ModelKind.Network)
            .SelectMany(model => Check(model, devices, problem, host));
        return new DoctorReport(Gpus.AreSupported ? "cuda" : "cpu", Environment.ProcessorCount, devices, [.. checks]);
    }

    private static IEnumerable<Checkup> Check(Model model, List<string> devices, Problem problem, QuietHost host)
    {
        // Without dropout, since devices draw its noise differently.
        var chosen = Configuration.Empty.With("epochs", Epochs).With("window", 48);
        var configuration =
            model.Complete(model.Parameters.Any(p => p.Name == "dropout") ? chosen.With("dropout", 0) : chosen, problem.Shape);
        double? reference = null;
        foreach (var device in devices)
        {
            Checkup checkup;
            try
            {
                // The first run also pays for loading and compiling, so the second is timed.
                var first = Train(device);
                reference ??= device == SlotAddress.Cpu ? first : null;
                var start = Stopwatch.GetTimestamp();
                var difference = Math.Abs(Train(device) / reference - 1 ?? 0);
                var speed = Epochs * problem.TrainingOrigins(48).Length / Stopwatch.GetElapsedTime(start).TotalSeconds;
                checkup =
                    new(model.Name, device, Math.Round(speed), difference, difference > Tolerance ? "Its result is not the CPU's." : null);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                checkup = new(model.Name, device, null, null, error.GetBaseException().Message.Split('\n')[0]);
            }

            yield return checkup;
        }

        double? Train(string device) =>
            TrialRunner.Run(new TrialSpec(model.Name, configuration, Seed: 1) { Device = device }, problem, host)!.Validation[Metrics.Mae];
    }

    private static Table Waves()
    {
        var random = new Random(1);
        var numbers = Enumerable.Range(0, Columns).ToList();
        return new Table(
            new Schema([.. numbers.Select(c => new Column($"wave {c}", ColumnRole.Target, ColumnKind.Number))], TimeGrid.RowNumbers),
            [new SeriesGroup(null, 0, [.. numbers.Select(Wave)])]);

        double[] Wave(int shift) =>
            [.. Enumerable.Range(shift, Rows).Select(row => Math.Sin(row * Math.Tau / 24) + 0.3 * random.NextDouble())];
    }

    private sealed class QuietHost(CancellationToken cancellationToken) : ITrialHost
    {
        public TrainingSignal Poll()
        {
            cancellationToken.ThrowIfCancellationRequested();
            return TrainingSignal.Continue;
        }

        public void EpochEnded(int epoch, double trainingLoss, double? validation)
        {
        }

        public void SaveCheckpoint(byte[] checkpoint)
        {
        }
    }
}
