using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Almanac.Client;
using Almanac.Grains.Scheduling;
using Almanac.Silo.Hosting;
using Almanac.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;

namespace Almanac.Silo.Home;

/// <summary>The whole product in this process, on a home folder's SQLite file.</summary>
internal sealed class EmbeddedSilo : IAsyncDisposable
{
    private const int PortTries = 5;

    private readonly HomeFolder home;
    private readonly SqliteDatabase database;
    private readonly OwnedCluster silo;

    private EmbeddedSilo(HomeFolder home, SqliteDatabase database, OwnedCluster silo) =>
        (this.home, this.database, this.silo) = (home, database, silo);

    public IGrainFactory Grains => silo.Grains;

    /// <summary>The caller holds the folder's lock.</summary>
    public static async Task<EmbeddedSilo> Start(HomeFolder home, int slots)
    {
        var database = new SqliteDatabase(home.DatabaseFile);
        try
        {
            await Migrator.Migrate(database);
            var certificate = NewCertificate();
            for (var tries = 1; ; tries++)
            {
                var ports = FreePorts();
                try
                {
                    var silo = await OwnedCluster.Start(
                        builder => Configure(builder, database, slots, ports, certificate), CancellationToken.None);
                    home.PublishCard(new HostCard(ports.Gateway, Convert.ToBase64String(certificate)));
                    return new EmbeddedSilo(home, database, silo);
                }
                catch (Exception error) when (tries < PortTries && error.GetBaseException() is SocketException)
                {
                    // Another process took a port between our finding it free and listening on it.
                }
            }
        }
        catch
        {
            await database.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        home.WithdrawCard();
        await silo.DisposeAsync();

        // With the silo gone, nothing is about to name a blob.
        await new BlobStore(database, TimeProvider.System).Collect(DateTimeOffset.MaxValue);
        await database.DisposeAsync();
    }

    private static void Configure(
        HostApplicationBuilder builder, Database database, int slots, (int Silo, int Gateway) ports, byte[] certificate)
    {
        if (Enum.TryParse<LogLevel>(Environment.GetEnvironmentVariable("ALMANAC_LOG"), ignoreCase: true, out var level))
        {
            builder.Logging.SetMinimumLevel(level).AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        }

        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(ports.Silo, ports.Gateway)
            .Configure<SiloOptions>(options => options.SiloName = "embedded")
            .Configure<SiloMessagingOptions>(options => options.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.Zero)
            .UseTls(tls => tls.RequireBothSidesToHold(X509CertificateLoader.LoadPkcs12(certificate, password: null))));
        builder.Services.AddAlmanacGrains(database).AddAlmanacSlots(options =>
        {
            options.Devices = [.. Enumerable.Repeat(SlotAddress.Cpu, slots)];
            options.Roles = slots > 0 ? ["serving", "training"] : ["serving"];
            options.CheckpointEvery = TimeSpan.FromSeconds(5);
            options.SuspendTime = TimeSpan.FromSeconds(3);
        });
    }

    // Loopback is open to every user of the machine, so the ports take only this certificate.
    private static byte[] NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest($"CN={nameof(Almanac)}", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(10));
        return certificate.Export(X509ContentType.Pkcs12);
    }

    private static (int Silo, int Gateway) FreePorts()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }
}
