using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Almanac.Client;

internal static class Certificates
{
    /// <summary>The public certificates of a PEM file.</summary>
    public static X509Certificate2Collection ReadTrusted(string setting, string path) => Reading(setting, path, () =>
    {
        var trusted = new X509Certificate2Collection();
        trusted.ImportFromPemFile(path);
        return trusted.Count > 0 ? trusted : throw new CryptographicException("It holds no PEM certificate.");
    });

    /// <summary>Turns whatever goes wrong with a certificate's file into a message that names its setting.</summary>
    public static T Reading<T>(string setting, string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{setting} is '{path}', which cannot be read: {error.Message}");
        }
    }

    /// <summary>Whether a peer holds one of these certificates, or a current one that they signed. Names play no part.</summary>
    public static bool VouchesFor(this X509Certificate2Collection trusted, X509Certificate2? remote, X509Chain? sent)
    {
        if (remote is null)
        {
            return false;
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(trusted);
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        return trusted.Any(known => known.RawDataMemory.Span.SequenceEqual(remote.RawDataMemory.Span)) || chain.Build(remote);
    }
}
