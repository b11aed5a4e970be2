using Almanac.Grains.Forecasts;
using Microsoft.Extensions.Options;

namespace Almanac.Product.Tests.Serving;

public class LimitTests
{
    [Fact]
    public async Task Beyond_those_that_run_and_wait_a_forecast_is_refused_at_once()
    {
        using var admission = new Admission(Options.Create(new ServingOptions { AtOnce = 1, Waiting = 1, Patience = Wait.Limit }));
        var slow = new TaskCompletionSource<int>();
        var (running, waiting) = (admission.Run(() => slow.Task), admission.Run(() => Task.FromResult(2)));

        var refused = admission.Run(() => Task.FromResult(3));

        Assert.IsType<OverloadedException>(refused.Exception?.InnerException);
        Assert.False(waiting.IsCompleted);
        slow.SetResult(1);
        Assert.Equal((1, 2, 4), (await running, await waiting, await admission.Run(() => Task.FromResult(4))));
    }

    [Fact]
    public async Task The_least_recently_used_values_go_when_memory_is_short_but_never_the_newest()
    {
        var dropped = new List<int>();
        var sizes = new RecentlyUsed<int, int>(mostBytes: 10, size => size, dropped.Add);

        foreach (var size in new[] { 3, 4, 3, 5, 30 })
        {
            await sizes.Get(size, () => Task.FromResult(size));
        }

        Assert.Equal([4, 3, 5], dropped);
        Assert.Equal(30, sizes.Bytes);
    }

    [Fact]
    public void An_answer_counts_for_more_than_its_JSON_however_many_levels_it_has()
    {
        var point = new ForecastPoint("group", "series", null, 1, Math.PI)
        {
            Intervals = [.. Enumerable.Range(70, 20).Select(level => new ForecastInterval(level, Math.E, Math.Tau))],
        };
        var forecast = new Forecast { Dataset = "d", DataVersion = 1, Model = null, Points = [.. Enumerable.Repeat(point, 100)] };

        var answer = new Answer(new(forecast, null));

        Assert.InRange(answer.Bytes, answer.Json.Length, 2 * answer.Json.Length);
    }

    [Fact]
    public void A_window_and_its_future_must_fit_in_one_message_together()
    {
        var full = new ForecastRequest(new()) { Window = new byte[ForecastRequest.MostMegabytes << 20] };

        full.RequireSendable();
        Assert.Throws<InputException>((full with { Future = [0] }).RequireSendable);
    }

    [Fact]
    public async Task Callers_share_the_making_of_a_value_and_a_failure_is_not_kept()
    {
        var (values, making) = (new RecentlyUsed<string, int>(10, _ => 1), new TaskCompletionSource<int>());
        var (first, second) = (values.Get("a", () => making.Task), values.Get("a", () => Task.FromResult(1)));

        making.SetException(new UnavailableException("Not now."));

        await Assert.ThrowsAsync<UnavailableException>(() => first);
        await Assert.ThrowsAsync<UnavailableException>(() => second);
        Assert.Equal(2, await values.Get("a", () => Task.FromResult(2)));
    }
}
