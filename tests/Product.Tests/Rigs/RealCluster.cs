using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Almanac.Client;

namespace Almanac.Product.Tests.Rigs;

internal sealed record RealSilo(AlmanacProcess Process, int SiloPort, string Gateway, string Url)
{
    public Task Ready() => Process.Says("Almanac is ");
}

/// <summary>Silos as processes of the real executable: on one PostgreSQL database, or without one on a home folder.</summary>
internal sealed class RealCluster(string connectionString) : IDisposable
{
    public const string Key = "key-52d0b8e4";

    public Shell Shell { get; } = new();

    public List<RealSilo> Silos { get; } = [];

    public string Gateways => string.Join(',', Silos.Where(silo => !silo.Process.HasExited).Select(silo => silo.Gateway));

    /// <summary>Writes NAME.crt and NAME.key, signed by an authority or by themselves.</summary>
    public X509Certificate2 NewCertificate(string name, X509Certificate2 authority = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(authority is null, false, 0, true));
        var now = DateTimeOffset.UtcNow;
        var certificate = authority is null
            ? request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2))
            : request.Create(authority, now.AddDays(-1), now.AddDays(1), [1, (byte)name[0]]);
        Shell.Write($"{name}.crt", certificate.ExportCertificatePem());
        Shell.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    /// <summary>Starts a silo with one slot and a gateway, on new ports. Later settings win.</summary>
    public RealSilo Launch(string settings = "")
    {
        var (silo, gateway, url) = (Ports.Next(), Ports.Next(), $"http://127.0.0.1:{Ports.Next()}");
        var process = Shell.Start(
            $"serve --urls {url} --Almanac:SiloPort {silo} --Almanac:GatewayPort={gateway} --Almanac:Slots 1 {settings}",
            $"--ConnectionStrings:Almanac={connectionString}");
        Silos.Add(new RealSilo(process, silo, $"127.0.0.1:{gateway}", url));
        return Silos[^1];
    }

    public async Task<RealSilo> Add(string settings = "")
    {
        var silo = Launch(settings);
        await silo.Ready();
        return silo;
    }

    /// <summary>The silo that holds a grain, or null while it is not active.</summary>
    public async Task<RealSilo> SiloOf(Func<IGrainFactory, IAddressable> grain)
    {
        await using var link = new GatewayLink(GatewayAddresses.Parse(Gateways), new());
        var grains = (await link.Connect(Wait.Token)).Grains;
        var address = await grains.GetGrain<IManagementGrain>(0).GetActivationAddress(grain(grains));
        return Silos.Find(silo => silo.SiloPort == address?.Endpoint.Port);
    }

    /// <summary>The silo's row in the membership table, or None.</summary>
    public async Task<SiloStatus> StatusOf(RealSilo silo) =>
        (await Postgres.Query<SiloStatus>(connectionString, $"select status from silos where port = {silo.SiloPort}")).SingleOrDefault();

    public void Dispose()
    {
        Silos.ForEach(silo => silo.Process.Dispose());
        Shell.Dispose();
    }
}
