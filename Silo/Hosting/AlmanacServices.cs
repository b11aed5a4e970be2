using Almanac.Grains;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Silo.Slots;
using Almanac.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Almanac.Silo.Hosting;

internal static class AlmanacServices
{
    /// <summary>The grains and their storage, on a database that has been migrated.</summary>
    public static IServiceCollection AddAlmanacGrains(this IServiceCollection services, Database database)
    {
        services.TryAddSingleton(TimeProvider.System);
        return services
            .AddAlmanacMessages()
            .AddMetrics()
            .AddSingleton<SearchMetrics>()
            .AddSingleton<ForecastMetrics>()
            .AddSingleton(database)
            .AddSingleton<BlobStore>()
            .AddSingleton<IBlobStore>(provider => provider.GetRequiredService<BlobStore>())
            .AddSingleton<DatasetStore>()
            .AddSingleton<IDatasetStore>(provider => provider.GetRequiredService<DatasetStore>())
            .AddSingleton<ISearchStore, SearchStore>()
            .AddSingleton<ITrialStore, TrialStore>()
            .AddSingleton<ICoordinatorStore, CoordinatorStore>()
            .AddHostedService<StorageSweeper>();
    }

    /// <summary>Add after Orleans, so that slots start once the silo is up and hand their trials back before it stops.</summary>
    public static IServiceCollection AddAlmanacSlots(this IServiceCollection services, Action<SlotOptions> configure) => services
        .Configure(configure)
        .AddSingleton<SnapshotCache>()
        .AddSingleton<SlotServices>()
        .AddHostedService<SlotPool>();
}
