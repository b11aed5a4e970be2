using System.Net.ServerSentEvents;
using Almanac.Series;

namespace Almanac.Client.Http;

/// <summary>A search's events, from a stream that is opened again whenever it breaks. Each is a whole status, so none is missed.</summary>
internal sealed class SearchWatch(ServerLink link, Request request) : IAsyncDisposable
{
    /// <summary>Events come twice a second, unless the server is waiting for its cluster.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(45);

    private (HttpResponseMessage Response, IAsyncEnumerator<SseItem<string>> Events, CancellationTokenSource Stop)? open;

    public Task<SearchStatus> Next(CancellationToken cancellationToken) => link.Retry(Read, LongestSilence, cancellationToken);

    public async ValueTask DisposeAsync()
    {
        if (open is var (response, events, stop))
        {
            open = null;
            await events.DisposeAsync().ConfigureAwait(false);
            response.Dispose();
            stop.Dispose();
        }
    }

    private async Task<SearchStatus> Read(Uri server, CancellationToken cancellationToken)
    {
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            var (_, events, stop) = open ??= await Open(server, cancellationToken).ConfigureAwait(false);
            using var stopping = cancellationToken.Register(stop.Cancel);
            while (await events.MoveNextAsync().ConfigureAwait(false))
            {
                switch (events.Current.EventType)
                {
                    case Wire.StatusEvent:
                        return AlmanacJson.Read<SearchStatus>(events.Current.Data);
                    case Wire.ProblemEvent:
                        throw AlmanacJson.Read<HttpProblem>(events.Current.Data).ToException();
                }
            }

            throw new UnavailableException("The stream of events ended before the search did.");
        }
        catch
        {
            await DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task<(HttpResponseMessage, IAsyncEnumerator<SseItem<string>>, CancellationTokenSource)> Open(
        Uri server, CancellationToken cancellationToken)
    {
        var (response, stop) = (await link.Send(server, request, cancellationToken).ConfigureAwait(false), new CancellationTokenSource());
        var stream = await response.Content.ReadAsStreamAsync(CancellationToken.None).ConfigureAwait(false);
        return (response, SseParser.Create(stream).EnumerateAsync(stop.Token).GetAsyncEnumerator(stop.Token), stop);
    }
}
