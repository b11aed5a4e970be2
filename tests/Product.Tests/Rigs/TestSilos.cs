using Almanac.Client;
using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Almanac.Silo.Hosting;
using Almanac.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;

namespace Almanac.Product.Tests.Rigs;

/// <summary>Two real silos in this process on one SQLite file, so that messages cross the wire.</summary>
public class TestSilos : IAsyncLifetime
{
    private readonly ScratchFolder folder = new();
    private InProcessTestCluster cluster;
    private int names;

    public IAlmanacClient Client { get; protected set; }

    internal Database Database { get; private set; }

    internal IGrainFactory Grains => cluster.Client;

    internal string SiloAddress => cluster.Silos[0].SiloAddress.ToParsableString();

    internal IEnumerable<IServiceProvider> Services => cluster.Silos.Select(silo => silo.ServiceProvider);

    internal SkippingClock Clock { get; } = new();

    public virtual async ValueTask InitializeAsync()
    {
        await Migrator.Migrate(Database = NewDatabase());
        var builder = new InProcessTestClusterBuilder(2);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureHost(host => host.Logging.SetMinimumLevel(LogLevel.None));
        builder.ConfigureClient(client => client.Services.AddAlmanacMessages());
        builder.ConfigureSilo((_, silo) =>
        {
            silo.Services.AddSingleton<TimeProvider>(Clock).AddAlmanacGrains(Database);
            silo.Configure<SchedulingOptions>(options =>
            {
                options.Tick = TimeSpan.FromMilliseconds(100);

                // No test may depend on how soon a trainer starts; one that wants the budget to run out skips the clock.
                options.Overrun = TimeSpan.FromMinutes(1);
            });
            AddSlots(silo.Services);
        });
        await (cluster = builder.Build()).DeployAsync();
        Client = new OrleansAlmanacClient(new BorrowedLink(cluster.Client));
    }

    public virtual async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        await Database.DisposeAsync();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Stores a dataset under a name that no other test uses.</summary>
    public async Task<string> Upload(string csv, ReadOptions read = null)
    {
        var options = new UploadOptions { Name = $"data-{Interlocked.Increment(ref names)}", Read = read ?? new() };
        return (await Client.UploadAsync(DataSource.FromText(csv), options, Wait.Token)).Dataset.Name;
    }

    /// <summary>Drops a grain's memory, as the death of its silo would.</summary>
    public async Task Forget(IAddressable grain) => await cluster.DeactivateAsync(grain);

    private protected virtual Database NewDatabase() => new SqliteDatabase(folder.File("almanac.db"));

    protected virtual void AddSlots(IServiceCollection services)
    {
    }
}

/// <summary>Each silo has one slot, with a real trainer process.</summary>
public class TrainingSilos : TestSilos
{
    public async Task<SearchStatus> Search(string dataset, SearchSettings settings)
    {
        var started = await Client.StartSearchAsync(dataset, settings, Wait.Token);
        return await Client.WatchSearchAsync(started.Search.Id, Wait.Token).LastAsync(Wait.Token).AsTask()
            .WaitAsync(Wait.Limit, Wait.Token);
    }

    protected override void AddSlots(IServiceCollection services) => services.AddAlmanacSlots(options =>
    {
        options.Devices = [SlotAddress.Cpu];
        options.CheckpointEvery = TimeSpan.FromMilliseconds(200);
        options.StallTime = TimeSpan.FromSeconds(10);
    });
}

[CollectionDefinition(nameof(TrainingSilos))]
public sealed class SharedTrainingSilos : ICollectionFixture<TrainingSilos>;

/// <summary>The real clock, whose stopwatch a test can push forward.</summary>
internal sealed class SkippingClock : TimeProvider
{
    private long skipped;

    public void Skip(TimeSpan time) => Interlocked.Add(ref skipped, (long)(time.TotalSeconds * TimestampFrequency));

    public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref skipped);
}
