using Almanac.Grains;
using Almanac.Grains.Searches;

namespace Almanac.Product.Tests.Grains;

public sealed class DefenceTests(TestSilos silos) : PlayedSlots(silos)
{
    [Theory]
    [InlineData(600, true)]
    [InlineData(599, false)]
    public async Task A_defence_that_is_cut_short_counts_only_if_it_had_the_champions_own_budget(int seconds, bool takesOver)
    {
        var first = await Start(Settings.Grid("ar", "window=4") with { Budget = TimeSpan.FromSeconds(600) });
        await Finish(await Next(first), loss: 0.1);
        var dataset = (await Status(first)).Dataset;
        var settings = Settings.Grid("naive") with { Split = "0.5,0.8", Budget = TimeSpan.FromSeconds(seconds) };
        var challenger = (await Silos.Client.StartSearchAsync(dataset, settings, Wait.Token)).Search.Id;

        await Finish(await Next(challenger), loss: 1);
        await Silos.Forget(Silos.Grains.Search(SearchId.Parse(challenger)));
        var defence = await Next(SearchId.Format(SearchId.Parse(challenger) + 1));
        Assert.False((await Status(challenger)).HasEnded);
        await Finish(defence, loss: 2, isCutShort: true);
        await Silos.Grains.Search(SearchId.Parse(challenger)).Tick();

        Assert.Equal(("ar", "0.5,0.8"), (defence.Trial.Model, defence.Protocol.Split));
        Assert.Equal(
            takesOver ? challenger : first, Assert.Single(await Silos.Client.ListChampionsAsync(dataset, Wait.Token)).Model.Search);
    }

    [Fact]
    public async Task A_running_search_that_is_deleted_crowns_nobody()
    {
        var id = await Start(Settings.Averages(2));
        await Finish(await Next(id), loss: 1);
        var dataset = (await Status(id)).Dataset;

        await Silos.Client.DeleteSearchAsync(id, Wait.Token);

        Assert.Empty(await Silos.Client.ListChampionsAsync(dataset, Wait.Token));
        Assert.Empty(await Silos.Client.ListSearchesAsync(dataset, cancellationToken: Wait.Token));
    }

    [Fact]
    public async Task Pinning_one_horizon_leaves_the_default_with_the_other()
    {
        var first = await Start(Settings.Grid("naive"));
        await Finish(await Next(first), loss: 1);
        var dataset = (await Status(first)).Dataset;
        var second = await Silos.Client.StartSearchAsync(dataset, Settings.Grid("naive") with { Horizon = 5 }, Wait.Token);
        await Finish(await Next(second.Search.Id), loss: 1);

        await Silos.Client.PinAsync(dataset, new() { Horizon = 3 }, Wait.Token);

        Assert.Equal(
            [(5, false), (3, true)], (await Silos.Client.ListChampionsAsync(dataset, Wait.Token)).Select(c => (c.Horizon, c.Pinned)));
    }
}
