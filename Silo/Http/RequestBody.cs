using System.Buffers;
using System.Text;
using Almanac.Client.Http;
using Almanac.Series;
using Almanac.Silo.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Almanac.Silo.Http;

/// <summary>
/// The files and the JSON that a route takes, within the limits. Until disposal it counts among the uploads, and large files wait in a
/// private folder.
/// </summary>
internal sealed class RequestBody(ApiRoute route, AlmanacOptions options, Uploads uploads) : IDisposable
{
    private const int LargestSmall = 1 << 20, LongestFileName = 255, Chunk = 1 << 16;

    private readonly Dictionary<string, DataSource> files = [];
    private readonly List<Uploads.Places> held = [];
    private DirectoryInfo? folder;
    private byte[]? json;
    private bool isSmall;
    private long received;

    public bool HasJson => json is not null;

    public DataSource Data => File(Wire.Data) ?? throw new InputException($"The body has no part '{Wire.Data}'.");

    public DataSource? File(string part) => files.GetValueOrDefault(part);

    public T Json<T>() where T : class =>
        StrictJson.Read<T>(json ?? throw new InputException($"The body has no part '{route.JsonBody?.Part}'."));

    public async Task Read(HttpContext http, string? fileName)
    {
        // Kestrel's own limit would count the framing of chunks, and name no setting.
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        var (request, whole) = (http.Request, route.Files.Count == 0 ? JsonAllowance() : UploadAllowance());
        whole.Require(request.ContentLength ?? 0);
        TakePlaces(request.ContentLength ?? 0);
        isSmall = request.ContentLength <= LargestSmall;
        if (route.Files.Count == 0)
        {
            await KeepJson(request.Body, whole, http.RequestAborted);
        }
        else if (MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
            && type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase))
        {
            await ReadParts(new(HeaderUtilities.RemoveQuotes(type.Boundary).ToString(), request.Body, Chunk), whole, http.RequestAborted);
        }
        else
        {
            await (route.TakesRawBody
                ? KeepFile(Wire.Data, fileName, request.Body, whole, http.RequestAborted)
                : throw new InputException($"Send multipart/form-data, with parts named {string.Join(", ", Parts())}."));
        }
    }

    public void Dispose()
    {
        held.ForEach(places => places.Leave());
        folder?.Delete(recursive: true);
    }

    /// <summary>The sender's name for a file shows in messages, but must not choose where it is put.</summary>
    private static string SafeName(string? sent, string fallback)
    {
        var name = string.Concat((sent ?? "").Split('/', '\\')[^1].Where(c => !Path.GetInvalidFileNameChars().Contains(c)));
        return name is "" or "." or ".." || Encoding.UTF8.GetByteCount(name) > LongestFileName ? fallback : name;
    }

    /// <summary>Tells a broken body from a failing disk, which throws the same.</summary>
    private static async Task<T> Receive<T>(Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw new InputException("The body is cut short, or is not the multipart/form-data that it claims to be.", error);
        }
    }

    private async Task Copy(Stream source, Stream target, Allowance allowance, CancellationToken aborted)
    {
        using var buffer = MemoryPool<byte>.Shared.Rent(Chunk);
        while (await Receive(() => source.ReadAsync(buffer.Memory, aborted).AsTask()) is > 0 and var count)
        {
            allowance.Spend(count);
            TakePlaces(received += count);
            await target.WriteAsync(buffer.Memory[..count], aborted);
        }
    }

    /// <summary>A body that does not state its length counts as large once it has grown so.</summary>
    private void TakePlaces(long bytes)
    {
        Uploads.Places[] needed = route.Files.Count == 0 ? [] : bytes > LargestSmall ? [uploads.All, uploads.Large] : [uploads.All];
        foreach (var places in needed.Skip(held.Count))
        {
            places.Take();
            held.Add(places);
        }
    }

    private IEnumerable<string> Parts() => route.Files.Append(route.JsonBody?.Part).OfType<string>();

    private Allowance JsonAllowance() => new("JSON", nameof(options.JsonLimit), options.JsonLimit);

    private Allowance UploadAllowance() => new("body", nameof(options.UploadLimit), options.UploadLimit);

    private async Task ReadParts(MultipartReader reader, Allowance whole, CancellationToken aborted)
    {
        var seen = new HashSet<string>();
        while (await Receive(() => reader.ReadNextSectionAsync(aborted)) is { } section)
        {
            var header = section.GetContentDispositionHeader();
            var part = header?.Name.Value ?? "";
            if (!Parts().Contains(part) || !seen.Add(part))
            {
                throw new InputException(seen.Contains(part) ? $"The body has two parts '{part}'." : Names.Unknown("part", part, Parts()));
            }

            await (part == route.JsonBody?.Part
                ? KeepJson(section.Body, JsonAllowance(), aborted)
                : KeepFile(part, header!.FileNameStar.Value ?? header.FileName.Value, section.Body, whole, aborted));
        }
    }

    private async Task KeepJson(Stream source, Allowance allowance, CancellationToken aborted)
    {
        using var memory = new MemoryStream();
        await Copy(source, memory, allowance, aborted);
        json = memory.ToArray();
    }

    private async Task KeepFile(string part, string? sentName, Stream source, Allowance allowance, CancellationToken aborted)
    {
        var name = SafeName(sentName, part);
        if (isSmall)
        {
            using var memory = new MemoryStream();
            await Copy(source, memory, allowance, aborted);
            files[part] = DataSource.FromBytes(memory.ToArray(), name);
            return;
        }

        folder ??= Directory.CreateTempSubdirectory("almanac-upload-");
        var path = Path.Combine(folder.CreateSubdirectory(part).FullName, name);
        await using var file = System.IO.File.Create(path);
        await Copy(source, file, allowance, aborted);
        files[part] = DataSource.FromFile(path);
    }

    private sealed class Allowance(string what, string setting, int megabytes)
    {
        private long left = (long)megabytes << 20;

        public void Require(long bytes)
        {
            if (bytes > left)
            {
                throw new BadHttpRequestException(
                    $"The {what} is over this server's limit of {megabytes} MB, which is its setting Almanac:{setting}.",
                    StatusCodes.Status413PayloadTooLarge);
            }
        }

        public void Spend(int bytes)
        {
            Require(bytes);
            left -= bytes;
        }
    }
}
