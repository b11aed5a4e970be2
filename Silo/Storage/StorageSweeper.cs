using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Storage;

/// <summary>Keeps storage bounded: old checkpoints, beaten weights, spent snapshots and upload pieces go.</summary>
internal sealed partial class StorageSweeper(
    Database database,
    BlobStore blobs,
    DatasetStore datasets,
    MonitorStore monitors,
    TimeProvider clock,
    IHostApplicationLifetime lifetime,
    ILogger<StorageSweeper> logger) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(30);

    public async Task Sweep()
    {
        // This silo would drop the fields that it does not know from each record that it writes.
        if (await Migrator.IsOvertaken(database))
        {
            LogOvertaken();
            lifetime.StopApplication();
            return;
        }

        await blobs.Collect(clock.GetUtcNow());
        await datasets.ForgetOldRequests();
        await monitors.ForgetOldForecasts();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await Sweep();
            }
            catch (Exception error)
            {
                LogSweepFailed(error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Critical, "A newer Almanac has upgraded the store, so this silo stops. Upgrade it.")]
    private partial void LogOvertaken();

    [LoggerMessage(LogLevel.Warning, "Unused blobs could not be collected this time: {Cause}")]
    private partial void LogSweepFailed(string cause);
}
