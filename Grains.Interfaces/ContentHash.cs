using System.Security.Cryptography;
using System.Text;
using Almanac.Series;

namespace Almanac.Grains;

/// <summary>The name of a blob, and the fingerprint of a record: SHA-256 in hex.</summary>
internal static class ContentHash
{
    public static string Of(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string OfJson<T>(T value) => Of(Encoding.UTF8.GetBytes(AlmanacJson.Write(value)));
}
