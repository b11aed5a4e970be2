using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Almanac.Client;

internal static class PinnedTls
{
    /// <summary>Mutual TLS between holders of one certificate: each side shows it, and accepts no other.</summary>
    public static void RequireBothSidesToHold(this TlsOptions tls, X509Certificate2 certificate)
    {
        tls.LocalCertificate = certificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (remote, _, _) => remote.RawDataMemory.Span.SequenceEqual(certificate.RawDataMemory.Span);
        tls.OnAuthenticateAsClient = (_, ssl) => ssl.TargetHost = nameof(Almanac);
    }
}
