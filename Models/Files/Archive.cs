using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text.Json;
using Almanac.Series;

namespace Almanac.Models.Files;

internal interface IManifest
{
    int FormatVersion { get; }
}

/// <summary>
/// The container of model files and checkpoints: a mark, a SHA-256 of the rest, a JSON manifest, then safetensors.
/// </summary>
internal static class Archive
{
    private const int BodyStart = 8 + SHA256.HashSizeInBytes;

    private static readonly JsonSerializerOptions Strict =
        new(AlmanacJson.Options) { RespectRequiredConstructorParameters = true };

    private static ReadOnlySpan<byte> Mark => "ALMANAC\n"u8;

    public static byte[] Pack<T>(T manifest, IReadOnlyDictionary<string, StoredArray> arrays)
        where T : IManifest
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(manifest, AlmanacJson.Options);
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Mark);
        writer.Write(new byte[SHA256.HashSizeInBytes]);
        writer.Write(json.Length);
        writer.Write(json);
        Safetensors.Write(writer, arrays);

        var bytes = stream.ToArray();
        SHA256.HashData(bytes.AsSpan(BodyStart), bytes.AsSpan(Mark.Length..BodyStart));
        return bytes;
    }

    /// <param name="what">Names the bytes in errors: "model file".</param>
    /// <exception cref="AlmanacException">The bytes are damaged, or newer than <paramref name="newestVersion"/>.</exception>
    public static (T Manifest, IReadOnlyDictionary<string, StoredArray> Arrays) Unpack<T>(
        byte[] bytes, string what, int newestVersion)
        where T : IManifest
    {
        if (!bytes.AsSpan().StartsWith(Mark))
        {
            throw new AlmanacException($"The {what} is damaged, or is not Almanac's: it does not start with ALMANAC.");
        }

        if (bytes.Length < BodyStart
            || !bytes.AsSpan(Mark.Length..BodyStart).SequenceEqual(SHA256.HashData(bytes.AsSpan(BodyStart))))
        {
            throw new AlmanacException($"The {what} is damaged: its checksum does not match.");
        }

        try
        {
            var json = bytes.AsSpan(BodyStart + sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(BodyStart)));
            if (Parse<Versioned>(json).FormatVersion is var version && version > newestVersion)
            {
                throw new AlmanacException(
                    $"The {what} has format version {version}, and this Almanac reads up to {newestVersion}. Upgrade Almanac.");
            }

            return (Parse<T>(json), Safetensors.Read(bytes.AsMemory(BodyStart + sizeof(int) + json.Length)));
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new AlmanacException($"The {what} is damaged: its contents cannot be read.", error);
        }
    }

    private static T Parse<T>(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize<T>(json, Strict) ?? throw new JsonException("The manifest is null.");

    private sealed record Versioned(int FormatVersion);
}
