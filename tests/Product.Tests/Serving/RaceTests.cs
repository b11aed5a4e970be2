using Almanac.Client;
using Almanac.Grains;
using Almanac.Grains.Champions;
using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Silo.Storage;

namespace Almanac.Product.Tests.Serving;

[Collection(nameof(TrainingSilos))]
public class RaceTests(TrainingSilos silos)
{
    [Fact]
    public async Task A_look_up_of_groups_that_a_stopping_silo_cancelled_is_made_again()
    {
        var name = await silos.Upload(Csv.Hourly("shop,y", 30, row => $"east,{row % 4}"), new() { Group = "shop" });
        var grains = MeddledGrains.BeforeFirst<IDatasetGrain>(silos.Grains, () => throw new OperationCanceledException());
        var view = new DatasetView(grains, await silos.Grains.RequireDataset(name), new Routes(0, []), earlier: null);

        await Assert.ThrowsAsync<OperationCanceledException>(() => view.Groups(["east"]));

        Assert.Equal([0], await view.Groups(["east"]));
    }

    [Fact]
    public async Task Groups_are_read_while_a_snapshot_waits_to_be_written()
    {
        var name = await silos.Upload(Csv.Hourly("shop,y", 30, row => $"east,{row % 4}"), new() { Group = "shop" });
        await silos.Client.AppendAsync(name, DataSource.FromText(Csv.Hourly("shop,y", 1, _ => "east,1", first: 30)), null, Wait.Token);
        var (dataset, holding, released) = (silos.Grains.Dataset(name), new TaskCompletionSource(), new TaskCompletionSource<int>());
        var writing = silos.Database.Write(Durability.Repeatable, _ =>
        {
            holding.SetResult();
            return released.Task.WaitAsync(Wait.Limit, Wait.Token);
        });
        await holding.Task;

        var snapshot = dataset.Snapshot();
        var failure = await Record.ExceptionAsync(() => Task.WhenAll(dataset.Groups(), dataset.HistoryEnds()));
        var waited = !snapshot.IsCompleted;
        released.SetResult(0);
        await Task.WhenAll(writing, snapshot);

        Assert.Null(failure);
        Assert.True(waited);
    }

    [Fact]
    public async Task A_search_that_is_deleted_while_they_are_listed_is_left_out()
    {
        var name = await silos.Upload(Csv.Waves());
        var (first, second) = (await silos.Search(name, Settings.Grid("naive")), await silos.Search(name, Settings.Grid("naive")));
        await using var client = new OrleansAlmanacClient(new BorrowedLink(MeddledGrains.BeforeFirst<ISearchGrain>(
            silos.Grains, () => silos.Client.DeleteSearchAsync(first.Id, Wait.Token).GetAwaiter().GetResult())));

        Assert.Equal(second.Id, Assert.Single(await client.ListSearchesAsync(name, 0, 9, Wait.Token)).Id);
    }
}
