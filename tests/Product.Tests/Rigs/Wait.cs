namespace Almanac.Product.Tests.Rigs;

internal static class Wait
{
    /// <summary>Only a hung test gets this far; no test measures time.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(4);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static async Task<T> Until<T>(Func<Task<T>> look, Func<T, bool> holds)
    {
        using var limit = new CancellationTokenSource(Limit);
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(50));
        while (true)
        {
            var seen = await look();
            if (holds(seen))
            {
                return seen;
            }

            Assert.False(limit.IsCancellationRequested, $"The condition never held. Last seen: {seen}");
            await timer.WaitForNextTickAsync(Token);
        }
    }

    public static Task Until(Func<bool> holds) => Until(() => Task.FromResult(holds()), held => held);
}
