using System.Diagnostics;

namespace Almanac.Client;

/// <summary>Makes grain calls, again and again while they fail for passing reasons. Every call must be safe to repeat.</summary>
/// <param name="waitsOutOverload">False for a server, which passes the refusal on at once.</param>
internal sealed class RetryingCaller(IClusterLink link, TimeSpan patience, bool waitsOutOverload)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50), LongestPause = TimeSpan.FromSeconds(2);

    /// <summary>To compare a time with: the infinite span is negative.</summary>
    public static TimeSpan Bounded(TimeSpan patience) => patience == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : patience;

    public Task Call(Func<IGrainFactory, Task> call, CancellationToken cancellationToken) => Call(
        async grains =>
        {
            await call(grains).ConfigureAwait(false);
            return true;
        },
        cancellationToken);

    public async Task<T> Call<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellationToken)
    {
        long? firstFailure = null;
        var hasHungUp = false;
        for (var pause = FirstPause; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var connection = await link.Connect(cancellationToken).ConfigureAwait(false);
            using var interrupted = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, connection.Lost);
            try
            {
                return await call(connection.Grains).WaitAsync(interrupted.Token).ConfigureAwait(false);
            }
            catch (Exception error) when (
                !cancellationToken.IsCancellationRequested && (IsPassing(error) || connection.Lost.IsCancellationRequested))
            {
                // Only once: it interrupts the client's other calls, and a second time-out is a slow grain's, not a frozen gateway's.
                if (error is TimeoutException && !hasHungUp && !connection.Lost.IsCancellationRequested)
                {
                    hasHungUp = true;
                    connection.TimedOut?.Invoke();
                }

                if (Stopwatch.GetElapsedTime(firstFailure ??= Stopwatch.GetTimestamp()) >= Bounded(patience)
                    || error is OverloadedException && !waitsOutOverload)
                {
                    throw error as OverloadedException
                        ?? new UnavailableException($"Almanac has not answered for {patience.TotalSeconds:0} s: {error.Message}", error);
                }
            }
            catch (Exception error) when (error is not (AlmanacException or OperationCanceledException))
            {
                throw new AlmanacException($"Almanac failed unexpectedly: {error.Message}", error);
            }

            await Task.Delay(pause, cancellationToken).ConfigureAwait(false);
        }
    }

    // A silo that is stopping cancels the calls it holds, and disposes what they use.
    public static bool IsPassing(Exception error) =>
        error is UnavailableException or OrleansException or TimeoutException or OperationCanceledException or ObjectDisposedException;
}
