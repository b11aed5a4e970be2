using Almanac.Grains;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;

namespace Almanac.Product.Tests.Rigs;

/// <summary>The base of tests that run the real grains, and play the slots themselves.</summary>
public abstract class PlayedSlots(TestSilos silos) : IClassFixture<TestSilos>, IAsyncDisposable
{
    private protected static readonly TrialProgress Fresh = new([], 0);

    protected TestSilos Silos => silos;

    public async ValueTask DisposeAsync()
    {
        foreach (var search in (await silos.Client.GetStatusAsync(Wait.Token)).Searches.Where(search => !search.HasEnded))
        {
            await silos.Client.CancelSearchAsync(search.Id, Wait.Token);
        }

        await silos.Grains.Scheduler.Leave(silos.SiloAddress);
        GC.SuppressFinalize(this);
    }

    protected async Task<string> Start(SearchSettings settings, string csv = null)
    {
        var id = (await silos.Client.StartSearchAsync(await silos.Upload(csv ?? Csv.Waves()), settings, Wait.Token)).Search.Id;

        // A search tells the scheduler without waiting for an answer.
        await silos.Grains.Scheduler.Update(await silos.Grains.Search(SearchId.Parse(id)).Tick());
        return id;
    }

    protected Task<SearchStatus> Status(string id) => silos.Client.GetSearchAsync(id, Wait.Token);

    private protected SlotAddress Slot(string device) => new(silos.SiloAddress, 0, device);

    private protected Task<Lease> Take(string device = SlotAddress.Cpu) =>
        Wait.Until(() => silos.Grains.Scheduler.Take(Slot(device)), lease => lease is not null);

    /// <summary>The search's next lease, or null once it has ended.</summary>
    private protected async Task<Lease> Next(string id)
    {
        var search = silos.Grains.Search(SearchId.Parse(id));
        while (await search.Tick() is { HasEnded: false } demand)
        {
            Assert.True(demand.CpuOnly + demand.Networks > 0, "The search has not ended, and offers nothing.");
            if ((await search.Issue(Slot(SlotAddress.Cpu), network: demand.CpuOnly == 0)).Lease is { } lease)
            {
                return lease;
            }
        }

        return null;
    }

    private protected ITrialGrain TrialOf(Lease lease) => silos.Grains.Trial(lease.Trial.Search, lease.Trial.Number);

    private protected Task Report(Lease lease, Ending ending, TrialProgress progress = null) =>
        silos.Grains.Report(lease.Trial.Search, new(lease.Trial.Number, lease.Trial.Attempt, ending, progress ?? Fresh));

    private protected async Task Finish(
        Lease lease, double loss, TrialProgress progress = null, IEnumerable<double> spans = null, bool isCutShort = false)
    {
        var scores = new Dictionary<string, double?> { ["mase"] = loss };
        await silos.Grains.Report(lease.Trial.Search, new(lease.Trial.Number, lease.Trial.Attempt, Ending.Done, progress ?? Fresh)
        {
            Scores = new(scores, scores, loss, 1) { ValidationSpans = [.. spans?.Cast<double?>() ?? []], IsCutShort = isCutShort },
            Weights = await silos.Grains.Library.PutBlob(BitConverter.GetBytes(loss)),
        });
    }
}
