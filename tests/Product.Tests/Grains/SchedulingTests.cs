using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.Grains;

public sealed class SchedulingTests(TestSilos silos) : PlayedSlots(silos)
{
    [Fact]
    public async Task A_watcher_does_not_hold_up_a_search_that_is_deactivating()
    {
        var search = Silos.Grains.Search(SearchId.Parse(await Start(Settings.Endless())));
        await search.Status();

        var watching = search.Watch();
        await search.Forget();

        Assert.Null(await Record.ExceptionAsync(() => watching));
        Assert.Equal(SearchState.Running, (await search.Status()).State);
    }

    [Fact]
    public async Task A_lapsed_lease_is_issued_again_from_its_checkpoint_and_the_old_holder_counts_for_nothing()
    {
        var id = await Start(Settings.Averages(1));
        var first = await Take();
        var checkpoint = await Silos.Grains.Library.PutBlob([1, 2, 3]);
        await TrialOf(first).SaveCheckpoint(1, checkpoint, new([new(1, 1, 1)], 4));

        Silos.Clock.Skip(TimeSpan.FromMinutes(1));
        var second = await Take();
        await Finish(first, loss: 0.1);
        Assert.Equal(Directive.Abandon, await TrialOf(first).Renew(1, Fresh));
        await Finish(second, loss: 0.5);
        await Finish(second, loss: 0.2);

        Assert.Equal(
            (2, 0, checkpoint, 4), (second.Trial.Attempt, second.Trial.Crashes, second.Trial.Checkpoint, second.Trial.Progress.Seconds));
        var search = await Silos.Client.GetSearchAsync(id, Wait.Token);
        Assert.Equal((SearchState.Done, 1, 0.5), (search.State, search.Trials.Done, search.Best.Validation["mase"]));
    }

    [Fact]
    public async Task The_lease_of_a_silo_that_is_gone_is_void_at_once()
    {
        var id = await Start(Settings.Averages(1));
        await Wait.Until(
            () => Silos.Grains.Scheduler.Take(new SlotAddress("127.0.0.1:1@1", 0, SlotAddress.Cpu)), lease => lease is not null);

        var demand = await Silos.Grains.Search(SearchId.Parse(id)).Tick();

        Assert.Equal((0, 1), (demand.Running, demand.CpuOnly));
    }

    [Fact]
    public async Task A_search_that_loses_its_memory_issues_no_trial_twice()
    {
        var id = await Start(Settings.Averages(6));
        var labels = new List<string>();
        for (var trial = 0; trial < 6; trial++)
        {
            var lease = await Take();
            await Silos.Forget(Silos.Grains.Search(lease.Trial.Search));
            await Silos.Forget(trial % 2 == 0 ? TrialOf(lease) : Silos.Grains.Scheduler);
            await Finish(lease, loss: Math.Abs(trial - 3));
            labels.Add(lease.Trial.Label);
        }

        var search = await Silos.Client.GetSearchAsync(id, Wait.Token);
        Assert.Equal(Enumerable.Range(1, 6).Select(window => $"window={window}"), labels);
        Assert.Equal((SearchState.Done, 6, "window=4"), (search.State, search.Trials.Done, search.Best.Label));
    }

    [Fact]
    public async Task Running_out_of_memory_halves_the_batch_until_it_cannot()
    {
        var id = await Start(Settings.Endless());
        var pieces = new List<int>();
        while (!(await Silos.Client.GetSearchAsync(id, Wait.Token)).HasEnded)
        {
            var lease = await Take();
            pieces.Add(lease.Trial.Accumulation);
            await Silos.Grains.Report(lease.Trial.Search, new(lease.Trial.Number, lease.Trial.Attempt, Ending.OutOfMemory, Fresh));
        }

        Assert.Equal([1, 2, 4, 8, 16, 32, 64], pieces);
        Assert.Contains("Out of memory", (await Silos.Client.GetSearchAsync(id, Wait.Token)).Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_trial_that_crashed_on_a_silo_goes_back_to_it_only_when_nothing_else_is_left()
    {
        await Start(Settings.Averages(2));
        var first = await Take();

        await Silos.Grains.Report(first.Trial.Search, new(0, 1, Ending.Crashed, Fresh));

        Assert.Equal((1, 0), ((await Take()).Trial.Number, (await Take()).Trial.Number));
    }

    [Fact]
    public async Task A_database_that_refuses_writes_is_reported_to_the_watcher()
    {
        var id = await Start(Settings.Averages(1));
        var lease = await Take();
        await Sql("create trigger refuse before update on trials begin select raise(abort, 'the disk is full'); end");

        await Assert.ThrowsAsync<AlmanacException>(() => Finish(lease, loss: 1));
        await Sql("drop trigger refuse");
        var told = await Assert.ThrowsAsync<AlmanacException>(async () =>
            await Silos.Client.WatchSearchAsync(id, Wait.Token).LastAsync(Wait.Token).AsTask().WaitAsync(Wait.Limit, Wait.Token));
        await Finish(lease, loss: 1);

        Assert.Contains("the disk is full", told.Message, StringComparison.Ordinal);
        Assert.Equal(SearchState.Done, (await Silos.Client.WatchSearchAsync(id, Wait.Token).LastAsync(Wait.Token)).State);

        Task Sql(string sql) => Silos.Database.Write(Durability.Repeatable, connection => connection.ExecuteAsync(sql));
    }

    [Fact]
    public async Task Slots_go_to_the_highest_priority_then_to_whoever_holds_fewest()
    {
        var early = await Start(Settings.Averages(20));
        await Owners(4);
        var late = await Start(Settings.Averages(20));
        var urgent = await Start(Settings.Averages(20) with { Priority = 1, Slots = 2 });

        Assert.Equal([urgent, urgent, late, late, late, late, early, late], await Owners(8));
    }

    [Fact]
    public async Task A_GPU_takes_only_networks_and_gets_them_before_a_CPU_does()
    {
        var cpu = Silos.Grains.Scheduler.Take(Slot(SlotAddress.Cpu));
        var gpu = Take("cuda:0");
        await Start(Settings.Endless() with { Models = ["lstnet-skip"] });
        Assert.Equal("lstnet-skip", (await gpu).Trial.Model);
        Assert.Null(await cpu);

        await Start(Settings.Endless("4,5") with { Models = ["naive", "lstnet-skip"] });

        Assert.Equal("lstnet-skip", (await Take("cuda:1")).Trial.Model);
        Assert.Equal("naive", (await Take()).Trial.Model);
        Assert.Equal("lstnet-skip", (await Take()).Trial.Model);
    }

    [Fact]
    public async Task A_request_that_no_silo_can_meet_says_so()
    {
        var id = await Start(Settings.Endless() with { Device = DeviceChoice.Cuda });
        await Wait.Until(Reason, reason => reason == "No silo has the training role.");

        await Silos.Grains.Scheduler.Announce(new("cpus", Silos.SiloAddress, ["training"], [new(SlotAddress.Cpu, null, null, null)]));

        Assert.Equal("Its networks ask for CUDA, and no silo has a GPU slot.", await Reason());
        Assert.Null(await Silos.Grains.Scheduler.Take(Slot(SlotAddress.Cpu)));
        Assert.NotNull(await Take("cuda:0"));

        async Task<string> Reason() => (await Silos.Client.GetSearchAsync(id, Wait.Token)).Reason;
    }

    [Fact]
    public async Task However_short_the_budget_a_search_gets_one_result()
    {
        var id = await Start(Settings.Averages(5) with { Budget = TimeSpan.FromTicks(1) });
        var first = await Take();

        await Silos.Grains.Report(first.Trial.Search, new(0, 1, Ending.Failed, Fresh) { Reason = "Diverged." });
        await Finish(await Take(), loss: 1);

        var search = await Silos.Client.GetSearchAsync(id, Wait.Token);
        Assert.Equal((SearchState.Done, new TrialCounts(5, 3, 0, 1, 1, 0)), (search.State, search.Trials));
    }

    private async Task<List<string>> Owners(int slots)
    {
        var owners = new List<string>();
        while (owners.Count < slots)
        {
            owners.Add(SearchId.Format((await Take()).Trial.Search));
        }

        return owners;
    }
}
