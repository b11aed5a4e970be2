using Almanac.Grains;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Insights;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Silo.Security;
using Almanac.Silo.Slots;
using Almanac.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Almanac.Silo.Hosting;

internal static class AlmanacServices
{
    /// <summary>A whole silo: Orleans, the grains, and the slots of its roles.</summary>
    public static void AddAlmanacSilo(this IHostApplicationBuilder builder, AlmanacOptions options, IClusterStore store)
    {
        var devices = options.SlotDevices();
        builder.UseOrleans(silo => silo
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Messaging.ClusterId)
            .Configure<SiloOptions>(names => names.SiloName = options.SiloName ?? $"{Environment.MachineName}-{Environment.ProcessId}")
            .UseAlmanacSecurity(options));
        builder.Services.AddAlmanacGrains(store.Database).AddAlmanacSlots(slots =>
        {
            (slots.Devices, slots.Roles) = (devices, options.RoleNames);
            (slots.CheckpointEvery, slots.SuspendTime) = (options.CheckpointEvery, options.SuspendTime);
            slots.TrainerMemory = (long?)options.TrainerMemory << 20 ?? slots.TrainerMemory;
        });
        builder.Services.Configure<ServingOptions>(serving =>
        {
            serving.ModelMemory = (long?)options.ModelMemory << 20 ?? serving.ModelMemory;
            serving.AnswerMemory = (long?)options.AnswerMemory << 20 ?? serving.AnswerMemory;
            serving.Waiting = options.WaitingForecasts ?? serving.Waiting;
        });
        if (options.BlobFolder is { } folder)
        {
            builder.Services.AddSingleton(new BlobFolder(folder));
        }

        builder.UseOrleans(store.Join);
    }

    /// <summary>The grains and their storage, on a database that has been migrated.</summary>
    public static IServiceCollection AddAlmanacGrains(this IServiceCollection services, Database database)
    {
        services.TryAddSingleton(TimeProvider.System);
        return services
            .AddAlmanacMessages()
            .AddServingPlacement()
            .AddMetrics()
            .AddSingleton<ServingSilos>()
            .AddSingleton<SearchMetrics>()
            .AddSingleton<ForecastMetrics>()
            .AddSingleton<DatasetViews>()
            .AddSingleton<WarmModels>()
            .AddSingleton<Admission>()
            .AddSingleton<Forecasting>()
            .AddSingleton<Study>()
            .AddSingleton<SeriesInsights>()
            .AddSingleton<TrialInsights>()
            .AddSingleton<ModelInsights>()
            .AddSingleton<Explaining>()
            .AddSingleton(database)
            .AddSingleton<BlobStore>()
            .AddSingleton<IBlobStore>(provider => provider.GetRequiredService<BlobStore>())
            .AddSingleton<DatasetStore>()
            .AddSingleton<IDatasetStore>(provider => provider.GetRequiredService<DatasetStore>())
            .AddSingleton<ISearchStore, SearchStore>()
            .AddSingleton<ITrialStore, TrialStore>()
            .AddSingleton<ICoordinatorStore, CoordinatorStore>()
            .AddSingleton<MonitorStore>()
            .AddSingleton<IMonitorStore>(provider => provider.GetRequiredService<MonitorStore>())
            .AddHostedService<StorageSweeper>();
    }

    /// <summary>Add after Orleans, so that slots start once the silo is up and hand their trials back before it stops.</summary>
    public static IServiceCollection AddAlmanacSlots(this IServiceCollection services, Action<SlotOptions> configure) => services
        .Configure(configure)
        .AddSingleton<SnapshotCache>()
        .AddSingleton<SlotServices>()
        .AddHostedService<SlotPool>();
}
