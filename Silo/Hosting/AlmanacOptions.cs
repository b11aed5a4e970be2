using System.Net;
using Almanac.Silo.Slots;
using Microsoft.Extensions.Configuration;

namespace Almanac.Silo.Hosting;

/// <summary>A silo's settings: the section "Almanac". A class, not a record, so that printing it shows no secret.</summary>
internal sealed class AlmanacOptions
{
    public const string Section = "Almanac";

    /// <summary>"serving", "training", or both with a comma between.</summary>
    public string Roles { get; set; } = $"{Grains.Roles.Serving},{Grains.Roles.Training}";

    /// <summary>The IP address that the silo and gateway ports listen on, and that other silos are told.</summary>
    public string Address { get; set; } = "127.0.0.1";

    public string? SiloName { get; set; }

    public int SiloPort { get; set; } = 11111;

    /// <summary>0 for no gateway.</summary>
    public int GatewayPort { get; set; }

    public string? ApiKey { get; set; }

    /// <summary>The names that HTTP answers to, with commas between, besides localhost and IP addresses.</summary>
    public string? AllowedHosts { get; set; }

    /// <summary>Megabytes for the files of one HTTP request.</summary>
    public int UploadLimit { get; set; } = 512;

    /// <summary>How many HTTP requests of over a megabyte may be under way before further ones are refused.</summary>
    public int UploadsAtOnce { get; set; } = 4;

    /// <summary>Megabytes for the JSON of one HTTP request.</summary>
    public int JsonLimit { get; set; } = 1;

    /// <summary>A PEM or PKCS #12 file. With it, silos speak mutual TLS and the gateway TLS.</summary>
    public string? Certificate { get; set; }

    /// <summary>The PEM file of the private key, unless it is in <see cref="Certificate"/>.</summary>
    public string? CertificateKey { get; set; }

    public string? CertificatePassword { get; set; }

    /// <summary>A PEM file of the authorities whose certificates other silos may show, besides this silo's own.</summary>
    public string? CertificateAuthority { get; set; }

    /// <summary>Allows listening beyond loopback with no key and no certificate.</summary>
    public bool Insecure { get; set; }

    public DeviceChoice Device { get; set; }

    /// <summary>CPU slots; by default one for each core that no GPU slot needs.</summary>
    public int? Slots { get; set; }

    public int SlotsPerGpu { get; set; } = 1;

    /// <summary>Megabytes for all working trainers together; by default, most of the machine's or the container's.</summary>
    public int? TrainerMemory { get; set; }

    /// <summary>Megabytes for warm models.</summary>
    public int? ModelMemory { get; set; }

    /// <summary>Megabytes for the answers to repeated queries.</summary>
    public int? AnswerMemory { get; set; }

    /// <summary>How many forecasts may wait to be computed before further ones are refused.</summary>
    public int? WaitingForecasts { get; set; }

    /// <summary>The most work that a crash can cost a trial.</summary>
    public TimeSpan CheckpointEvery { get; set; } = SlotOptions.UsualCheckpointEvery;

    /// <summary>How long a trainer has to hand over a checkpoint when the silo stops.</summary>
    public TimeSpan SuspendTime { get; set; } = SlotOptions.UsualSuspendTime;

    /// <summary>A folder that every silo mounts, to hold blobs in place of the database.</summary>
    public string? BlobFolder { get; set; }

    internal IPAddress IpAddress => IPAddress.Parse(Address);

    internal string[] HostNames => (AllowedHosts ?? "").Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries);

    internal string[] RoleNames => Roles.Trim().Equals("both", StringComparison.OrdinalIgnoreCase)
        ? [Grains.Roles.Serving, Grains.Roles.Training]
        : [.. Roles.ToLowerInvariant().Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries).Distinct()];

    /// <exception cref="InputException">A key is unknown, or a value is not of its key's kind.</exception>
    public static AlmanacOptions Read(IConfiguration configuration)
    {
        var known = typeof(AlmanacOptions).GetProperties().Select(property => property.Name).ToList();
        var given = configuration.GetSection(Section).GetChildren().ToList();
        if (given.Find(key => !known.Contains(key.Key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            throw new InputException(Series.Names.Unknown("setting", unknown.Path, known.Select(name => $"{Section}:{name}")));
        }

        // A JSON list of roles reads as the same list with commas, and an empty value as none.
        var flat = given
            .Select(
                key => KeyValuePair.Create(key.Key, (string?)(key.Value ?? string.Join(',', key.GetChildren().Select(item => item.Value)))))
            .Where(pair => pair.Value != "");
        try
        {
            return new ConfigurationBuilder().AddInMemoryCollection(flat).Build().Get<AlmanacOptions>() ?? new();
        }
        catch (InvalidOperationException error)
        {
            throw new InputException($"A setting under {Section} is wrong. {error.Message}");
        }
    }

    /// <summary>The processor count is the container's CPU quota where there is one.</summary>
    internal List<string> SlotDevices() => RoleNames.Contains(Grains.Roles.Training)
        ? Devices.Slots(Environment.ProcessorCount, Devices.FindGpus(Device), SlotsPerGpu, Slots)
        : [];
}
