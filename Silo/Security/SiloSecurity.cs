using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Almanac.Client;
using Almanac.Silo.Home;
using Almanac.Silo.Hosting;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace Almanac.Silo.Security;

/// <summary>Who may connect to Orleans: silos that hold the certificate, and clients that hold the key.</summary>
internal static partial class SiloSecurity
{
    public static ISiloBuilder UseAlmanacSecurity(this ISiloBuilder silo, AlmanacOptions options)
    {
        var certificate = options.Certificate is { } path
            ? Certificates.Reading("Almanac:Certificate", path, () => Load(path, options))
            : null;
        var mutual = certificate is null ? null : Mutual(certificate, options);
        return silo.Configure<SiloConnectionOptions>(connections =>
        {
            if (mutual is not null)
            {
                connections.ConfigureSiloInboundConnection(inbound => inbound.UseServerTls(mutual));
                connections.ConfigureSiloOutboundConnection(outbound => outbound.UseClientTls(mutual));
            }

            connections.ConfigureGatewayInboundConnection(gateway => gateway.Use(next =>
            {
                var guarded = Guard(new ConnectionBuilder(gateway.ApplicationServices), certificate, options.ApiKey).Use(_ => next).Build();
                return connection => connection.IsOnHomeSocket() ? next(connection) : guarded(connection);
            }));
        });
    }

    private static ConnectionBuilder Guard(ConnectionBuilder gateway, X509Certificate2? certificate, string? key)
    {
        if (certificate is not null)
        {
            gateway.UseServerTls(
                new TlsOptions { LocalCertificate = certificate, RemoteCertificateMode = RemoteCertificateMode.NoCertificate });
        }

        var logger = gateway.ApplicationServices.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloSecurity));
        gateway.DemandKey(key, connection => LogRefused(logger, connection.RemoteEndPoint));
        return gateway;
    }

    private static TlsOptions Mutual(X509Certificate2 certificate, AlmanacOptions options)
    {
        X509Certificate2Collection trusted = options.CertificateAuthority is { } path
            ? [certificate, .. Certificates.ReadTrusted("Almanac:CertificateAuthority", path)]
            : [certificate];
        return new TlsOptions
        {
            LocalCertificate = certificate,
            ClientCertificateMode = RemoteCertificateMode.RequireCertificate,
            RemoteCertificateMode = RemoteCertificateMode.RequireCertificate,
            RemoteCertificateValidation = (remote, chain, _) => trusted.VouchesFor(remote, chain),
            OnAuthenticateAsClient = (_, ssl) => ssl.TargetHost = nameof(Almanac),
        };
    }

    private static X509Certificate2 Load(string path, AlmanacOptions options)
    {
        var certificate = X509Certificate2.GetCertContentType(path) == X509ContentType.Pkcs12
            ? X509CertificateLoader.LoadPkcs12FromFile(path, options.CertificatePassword)
            : LoadPem(path, options);
        var uses = certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>().FirstOrDefault()?.EnhancedKeyUsages;
        const string Server = "1.3.6.1.5.5.7.3.1", Client = "1.3.6.1.5.5.7.3.2";
        return certificate.HasPrivateKey && (uses is null || uses[Server] is not null && uses[Client] is not null)
            ? certificate
            : throw new CryptographicException("It needs its private key, and must allow both server and client authentication.");
    }

    private static X509Certificate2 LoadPem(string path, AlmanacOptions options)
    {
        var read = options.CertificatePassword is { } password
            ? X509Certificate2.CreateFromEncryptedPemFile(path, password, options.CertificateKey)
            : X509Certificate2.CreateFromPemFile(path, options.CertificateKey);

        // The key is only in memory, and TLS on Windows refuses such a key.
        return OperatingSystem.IsWindows() ? X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), password: null) : read;
    }

    [LoggerMessage(LogLevel.Warning, "The gateway refused a client at {Client}: its API key is wrong or absent.")]
    private static partial void LogRefused(ILogger logger, EndPoint? client);
}
