using System.Diagnostics;
using System.Net.Http.Json;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using Almanac.Series;

namespace Almanac.Client.Http;

/// <summary>Sends requests to one of some servers, and again to the next while they fail for passing reasons.</summary>
internal sealed class ServerLink : IDisposable
{
    /// <summary>A wrong address should not take minutes to show.</summary>
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50), LongestPause = TimeSpan.FromSeconds(2);

    private readonly Uri[] servers;
    private readonly ServerOptions options;
    private readonly HttpClient http;
    private int current;
    private volatile bool reached;

    /// <param name="urls">With commas between.</param>
    public ServerLink(string urls, ServerOptions options)
    {
        (servers, this.options) = ([.. urls.Split(',', StringSplitOptions.TrimEntries).Select(Parse)], options);
        if (options.ApiKey?.Any(char.IsControl) == true)
        {
            throw new InputException("The API key holds a control character, such as the end of a line.");
        }

        http = new HttpClient(new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !servers.All(server => server.IsLoopback),
            ConnectTimeout = FirstPatience,
            Expect100ContinueTimeout = FirstPatience,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
            RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
            SslOptions = { RemoteCertificateValidationCallback = options.Trust is null ? null : IsTrusted },
        });
        http.Timeout = Timeout.InfiniteTimeSpan;
        http.DefaultRequestHeaders.Authorization = options.ApiKey is { } key ? new("Bearer", key) : null;
    }

    public Task<T> Json<T>(Request request, CancellationToken cancellationToken) => Call(
        request,
        async (content, token) => await content.ReadFromJsonAsync<T>(AlmanacJson.Options, token).ConfigureAwait(false)
            ?? throw new JsonException("Expected a value, found null."),
        cancellationToken);

    public Task<byte[]> Bytes(Request request, CancellationToken cancellationToken) =>
        Call(request, (content, token) => content.ReadAsByteArrayAsync(token), cancellationToken);

    /// <summary>One try. The answer is a success, and its body is still to be read.</summary>
    public async Task<HttpResponseMessage> Send(Uri server, Request request, CancellationToken cancellationToken)
    {
        using var message = request.To(server);
        var response = await http.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, cancellationToken).ConfigureAwait(false);
        reached = true;
        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            // A proxy's errors are not in our form.
            var problem = response.Content.Headers.ContentType?.MediaType == HttpProblem.MediaType
                ? await response.Content.ReadFromJsonAsync<HttpProblem>(AlmanacJson.Options, cancellationToken).ConfigureAwait(false)
                : null;
            var (status, error) = ((int)response.StatusCode, problem?.Detail);
            var failure = new HttpProblem(problem?.Type ?? "", "", status, error ?? $"{server} answered {status} {response.ReasonPhrase}.")
                .ToException();
            failure.Data[nameof(response.Headers.RetryAfter)] = response.Headers.RetryAfter?.Delta;
            throw failure;
        }
    }

    /// <param name="limit">How long one try may take.</param>
    public async Task<T> Retry<T>(Func<Uri, CancellationToken, Task<T>> attempt, TimeSpan limit, CancellationToken cancellationToken)
    {
        var (firstFailure, pause, first) = (default(long?), FirstPause, Volatile.Read(ref current));
        for (var tries = 1; ; tries++)
        {
            var position = (first + tries - 1) % servers.Length;
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
            timeout.CancelAfter(limit);
            try
            {
                var result = await attempt(servers[position], timeout.Token).ConfigureAwait(false);
                Volatile.Write(ref current, position);
                return result;
            }
            catch (HttpRequestException error) when (error.InnerException is AuthenticationException refusal)
            {
                throw new AccessDeniedException(
                    $"TLS with {servers[position]} failed: {refusal.Message} Give its certificate, or its authority's, with --trust.");
            }
            catch (JsonException error)
            {
                throw new AlmanacException($"The answer of {servers[position]} is not Almanac's: {error.Message}", error);
            }
            catch (Exception error) when (
                error is UnavailableException or HttpRequestException or IOException or OperationCanceledException)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var (waited, patience) = (Stopwatch.GetElapsedTime(firstFailure ??= Stopwatch.GetTimestamp()), Patience());
                if (tries % servers.Length > 0)
                {
                    continue;
                }

                if (waited >= patience)
                {
                    throw error as OverloadedException ?? new UnavailableException(
                        $"Almanac at {string.Join<Uri>(", ", servers)} has not answered for {patience.TotalSeconds:0} s: {error.Message}",
                        error);
                }

                var asked = error.Data[nameof(HttpResponseMessage.Headers.RetryAfter)] is TimeSpan after && after > pause ? after : pause;
                await Task.Delay(asked < patience - waited ? asked : patience - waited, cancellationToken).ConfigureAwait(false);
                pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
            }
        }
    }

    public void Dispose() => http.Dispose();

    private static Uri Parse(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var server) && server is { Scheme: "http" or "https", Query: "", UserInfo: "" }
            ? server
            : throw new InputException("A server is given by a URL such as http://localhost:5000, with no query and no password.");

    private Task<T> Call<T>(Request request, Func<HttpContent, CancellationToken, Task<T>> read, CancellationToken cancellationToken) =>
        Retry(
            async (server, token) =>
            {
                using var response = await Send(server, request, token).ConfigureAwait(false);
                return await read(response.Content, token).ConfigureAwait(false);
            },
            request.Limit,
            cancellationToken);

    private TimeSpan Patience() =>
        RetryingCaller.Bounded(options.Patience) is var patience && (reached || patience < FirstPatience) ? patience : FirstPatience;

    /// <summary>A certificate that is trusted itself may be for any name; one from an authority must be for this server.</summary>
    private bool IsTrusted(object sender, X509Certificate? remote, X509Chain? chain, SslPolicyErrors errors) =>
        remote is X509Certificate2 shown && options.Trust!.VouchesFor(shown, chain)
        && (!errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch)
            || options.Trust!.Any(known => known.RawDataMemory.Span.SequenceEqual(shown.RawDataMemory.Span)));
}
