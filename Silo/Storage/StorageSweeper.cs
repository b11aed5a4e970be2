using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Storage;

/// <summary>Keeps storage bounded: old checkpoints, beaten weights, spent snapshots and upload pieces go.</summary>
internal sealed partial class StorageSweeper(
    BlobStore blobs, DatasetStore datasets, MonitorStore monitors, TimeProvider clock, ILogger<StorageSweeper> logger) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(30);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await blobs.Collect(clock.GetUtcNow());
                await datasets.ForgetOldRequests();
                await monitors.ForgetOldForecasts();
            }
            catch (Exception error)
            {
                LogSweepFailed(error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Unused blobs could not be collected this time: {Cause}")]
    private partial void LogSweepFailed(string cause);
}
