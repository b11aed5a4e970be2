using System.Net;
using Almanac.Client;
using Almanac.Grains;
using Almanac.Series;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;

namespace Almanac.Silo.Hosting;

/// <summary>Refuses wrong or unsafe settings before anything listens or is stored.</summary>
internal static class AlmanacOptionsValidator
{
    public const int MostSlots = 1024;

    private const string OptOut = "or set Almanac:Insecure to true if the network itself is trusted.";

    /// <param name="clustered">Other silos may join, so the silo port is open.</param>
    public static void Validate(AlmanacOptions options, IConfiguration configuration, bool clustered)
    {
        if (ValueFaults(options).Concat(ExposureFaults(options, configuration, clustered)).FirstOrDefault() is { } fault)
        {
            throw new InputException(fault);
        }
    }

    private static IEnumerable<string> ValueFaults(AlmanacOptions options)
    {
        string[] roles = [Roles.Serving, Roles.Training];
        foreach (var role in options.RoleNames.DefaultIfEmpty("").Except(roles))
        {
            yield return $"Almanac:Roles: {Names.Unknown("role", role, roles)}";
        }

        if (!IPAddress.TryParse(options.Address, out var address) || address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
        {
            yield return $"Almanac:Address is '{options.Address}'; it must be the one IP address at which others reach this silo.";
        }

        (string Name, int Value, int Least, int Most)[] ranges =
        [
            (nameof(options.SiloPort), options.SiloPort, 1, IPEndPoint.MaxPort),
            (nameof(options.GatewayPort), options.GatewayPort, 0, IPEndPoint.MaxPort),
            (nameof(options.Slots), options.Slots ?? 0, 0, MostSlots),
            (nameof(options.SlotsPerGpu), options.SlotsPerGpu, 1, MostSlots),
            (nameof(options.TrainerMemory), options.TrainerMemory ?? 1, 1, int.MaxValue),
            (nameof(options.ModelMemory), options.ModelMemory ?? 0, 0, int.MaxValue),
            (nameof(options.AnswerMemory), options.AnswerMemory ?? 0, 0, int.MaxValue),
            (nameof(options.WaitingForecasts), options.WaitingForecasts ?? 0, 0, 1_000_000),
            (nameof(options.UploadLimit), options.UploadLimit, 1, (int)(Series.Reading.Limits.Bytes >> 20)),
            (nameof(options.UploadsAtOnce), options.UploadsAtOnce, 1, Http.Uploads.MostInAll),
            (nameof(options.JsonLimit), options.JsonLimit, 1, 64),
        ];
        foreach (var (name, value, least, most) in ranges.Where(range => range.Value < range.Least || range.Value > range.Most))
        {
            yield return $"Almanac:{name} is {value}; it must be from {least} to {most}.";
        }

        foreach (var host in options.HostNames.Where(
            host => host != "*" && Uri.CheckHostName(host is ['*', '.', .. var rest] ? rest : host) == UriHostNameType.Unknown))
        {
            yield return $"Almanac:AllowedHosts holds '{host}'; it takes names such as almanac.example.com or *.example.com, with no port.";
        }

        if (options.GatewayPort == options.SiloPort)
        {
            yield return $"Almanac:GatewayPort and Almanac:SiloPort are both {options.SiloPort}; they must differ.";
        }

        // A bare "30" would bind as thirty days.
        foreach (var (name, time) in new[] { ("CheckpointEvery", options.CheckpointEvery), ("SuspendTime", options.SuspendTime) })
        {
            if (time <= TimeSpan.Zero || time.Days > 0)
            {
                yield return $"Almanac:{name} is {time}; it must be a time under a day, such as 00:00:30.";
            }
        }

        if (options.Certificate is null && (options.CertificateKey ?? options.CertificateAuthority) is not null)
        {
            yield return "Almanac:CertificateKey and Almanac:CertificateAuthority need Almanac:Certificate.";
        }

        if (options.BlobFolder is { } folder && !Directory.Exists(folder))
        {
            yield return $"Almanac:BlobFolder is '{folder}', which is not a folder. Mount the shared volume there first.";
        }
    }

    private static IEnumerable<string> ExposureFaults(AlmanacOptions options, IConfiguration configuration, bool clustered)
    {
        var wideUrl = HttpAddresses(configuration).FirstOrDefault(url => !url.IsUnixPipe && !GatewayAddresses.IsLoopback(url.Host));
        if (options.Insecure)
        {
            yield break;
        }

        if (wideUrl is not null && string.IsNullOrWhiteSpace(options.ApiKey))
        {
            yield return $"Listening on {wideUrl} lets in other machines. Set Almanac:ApiKey, {OptOut}";
        }

        var wide = !IPAddress.IsLoopback(options.IpAddress);
        if (wide && options.GatewayPort > 0 && string.IsNullOrWhiteSpace(options.ApiKey))
        {
            yield return $"A gateway on {options.Address} lets in other machines. Set Almanac:ApiKey, {OptOut}";
        }

        if (wide && (clustered || options.GatewayPort > 0) && options.Certificate is null)
        {
            yield return $"A silo on {options.Address} needs TLS. Set Almanac:Certificate, {OptOut}";
        }
    }

    /// <summary>Every way that ASP.NET Core takes an address. Bare ports mean all interfaces.</summary>
    private static List<BindingAddress> HttpAddresses(IConfiguration configuration)
    {
        var urls = List("urls").ToList() is { Count: > 0 } given
            ? given
            : List("http_ports").Concat(List("https_ports")).Select(port => $"http://*:{port}");
        return [.. urls.Concat(configuration.GetSection("Kestrel:Endpoints").GetChildren().Select(end => end["Url"] ?? "")).Select(Parse)];

        string[] List(string key) =>
            (configuration[key] ?? "").Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

        static BindingAddress Parse(string url)
        {
            try
            {
                return BindingAddress.Parse(url);
            }
            catch (FormatException)
            {
                throw new InputException($"'{url}' is not an address to listen on, such as http://127.0.0.1:5000.");
            }
        }
    }
}
