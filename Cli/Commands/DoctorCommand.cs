using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;
using Almanac.Silo.Slots;

namespace Almanac.Cli.Commands;

internal sealed class DoctorCommand() : AlmanacCommand(
    "doctor", "Report this machine's devices, and train each network briefly on each.", "--device cuda", SearchOptions.Device)
{
    protected override bool IsLocal => true;

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var report =
            await Task.Run(() => Doctor.Examine(given.GetValue(SearchOptions.Device) ?? default, cancellationToken), cancellationToken);
        screen.Show(report, () =>
        {
            screen.Heading(
                $"A {report.Backend} build on {Words.Count(report.Cores, "core")}. Devices: {string.Join(", ", report.Devices)}.");
            screen.Table(["Model", "Device", ">Windows a second", ">Difference from CPU", "Result"], report.Checks.Select(check => new[]
            {
                check.Model, check.Device, $"{check.WindowsPerSecond:N0}", Words.Number(check.Difference, 2), check.Fault ?? "ok",
            }));
        });
        if (report.Checks.Count(check => check.Fault is not null) is > 0 and var faults)
        {
            throw new AlmanacException($"{Words.Count(faults, "check")} failed.");
        }
    }
}
