using Microsoft.Extensions.Options;

namespace Almanac.Grains.Forecasts;

/// <summary>Limits the forecasts that a silo computes or lets wait, so that overload is refused and does not pile up.</summary>
internal sealed class Admission(IOptions<ServingOptions> options) : IDisposable
{
    private readonly SemaphoreSlim turns = new(options.Value.AtOnce);
    private int inside;

    /// <exception cref="OverloadedException">Too many are ahead of it.</exception>
    public async Task<T> Run<T>(Func<Task<T>> work)
    {
        try
        {
            if (Interlocked.Increment(ref inside) > options.Value.AtOnce + options.Value.Waiting
                || !await turns.WaitAsync(options.Value.Patience))
            {
                throw new OverloadedException("Too many forecasts are under way. Try again in a moment.");
            }

            try
            {
                return await work();
            }
            finally
            {
                turns.Release();
            }
        }
        finally
        {
            Interlocked.Decrement(ref inside);
        }
    }

    public void Dispose() => turns.Dispose();
}
