using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Connections;

namespace Almanac.Client;

/// <summary>
/// The first bytes on a gateway connection: the client sends the hash of its API key, and the gateway answers yes or no.
/// A call filter would come too late, since a connected client can already reach Orleans' own system services.
/// </summary>
internal static class KeyExchange
{
    private const byte Accepted = (byte)'Y', Refused = (byte)'N';

    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(10);

    /// <summary>Compares in constant time.</summary>
    public static bool Matches(string key, string shown) => CryptographicOperations.FixedTimeEquals(Digest(key), Digest(shown));

    public static void ShowKey(this IConnectionBuilder builder, string? key, Action onRefusal) => builder.Use(next => async connection =>
    {
        await connection.Transport.Output.WriteAsync(Digest(key ?? "")).ConfigureAwait(false);
        var answer = await Read(connection, 1).ConfigureAwait(false);
        if (answer is [Refused])
        {
            onRefusal();
        }

        await (answer is [Accepted] ? next(connection) : throw new ConnectionAbortedException("The gateway did not take the key."))
            .ConfigureAwait(false);
    });

    /// <param name="key">Null to accept any.</param>
    public static void DemandKey(this IConnectionBuilder builder, string? key, Action<ConnectionContext> onRefusal) =>
        builder.Use(next => async connection =>
        {
            var shown = await Read(connection, SHA256.HashSizeInBytes).ConfigureAwait(false);
            var accepted = shown is not null && (key is null || CryptographicOperations.FixedTimeEquals(Digest(key), shown));
            await connection.Transport.Output.WriteAsync(new[] { accepted ? Accepted : Refused }).ConfigureAwait(false);
            if (accepted)
            {
                await next(connection).ConfigureAwait(false);
            }
            else if (shown is not null)
            {
                onRefusal(connection);

                // Closing at once could lose the answer; the client hangs up when it has read it.
                await Read(connection, 1).ConfigureAwait(false);
            }
        });

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    /// <summary>Null when the other side hangs up or stays silent.</summary>
    private static async Task<byte[]?> Read(ConnectionContext connection, int count)
    {
        using var limit = new CancellationTokenSource(TimeLimit);
        try
        {
            var buffer = (await connection.Transport.Input.ReadAtLeastAsync(count, limit.Token).ConfigureAwait(false)).Buffer;
            var bytes = buffer.Length < count ? null : buffer.Slice(0, count).ToArray();
            connection.Transport.Input.AdvanceTo(buffer.GetPosition(bytes?.Length ?? 0));
            return bytes;
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            return null;
        }
    }
}
