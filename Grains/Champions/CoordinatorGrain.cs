using Almanac.Grains.Live;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Champions;

[OnServingSilos]
[GrainType("coordinator")]
internal sealed class CoordinatorGrain : Grain, ICoordinatorGrain
{
    private const int LongestLine = 10, ResumptionsKept = 32;

    private readonly ICoordinatorStore store;
    private readonly ISearchStore searches;
    private readonly ITrialStore trials;
    private readonly TimeProvider clock;
    private readonly Cached<CoordinatorRecord> record;

    public CoordinatorGrain(ICoordinatorStore store, ISearchStore searches, ITrialStore trials, TimeProvider clock)
    {
        (this.store, this.searches, this.trials, this.clock) = (store, searches, trials, clock);
        record = new(async () => await store.Read(Dataset) ?? new CoordinatorRecord(Dataset, 0, []));
    }

    private string Dataset => this.GetPrimaryKeyString();

    public async Task<OpenedSearch> Open(SearchRecord search)
    {
        var (request, current) = (search.Settings.RequestId, await record.Get());
        if (request is not null && await searches.FindRequest(Dataset, request) is { } repeated)
        {
            return new OpenedSearch(repeated, Resumed: false);
        }

        if (current.Resumptions.LastOrDefault(known => known.RequestId == request) is { } resumed
            && await searches.Read(resumed.Search) is not null)
        {
            return new OpenedSearch(resumed.Search, Resumed: true);
        }

        if (!search.Settings.Resume || await searches.FindUnfinished(Dataset, search.Fingerprint) is not { } unfinished)
        {
            var now = clock.GetUtcNow();
            var stamped = search with { CreatedAt = now, EndedAt = search.State == SearchState.Running ? null : now };
            return new OpenedSearch(await searches.Create(stamped), Resumed: false);
        }

        if (request is not null)
        {
            await Write(current with { Resumptions = [.. current.Resumptions.TakeLast(ResumptionsKept - 1), new(request, unfinished)] });
        }

        return new OpenedSearch(unfinished, Resumed: true);
    }

    public async Task<long?> Defence(SearchRecord search) =>
        await ThroneOf(search.Protocol.Horizon) is { IsPinned: false } throne && !search.Cancelling
        && search.Upload == throne.Champion.Upload && LossIn(throne, search.Contest) is null
            ? (await Open(Defences.Draft(search, throne.Champion))).Number
            : null;

    public async Task<Ruling> Challenge(SearchRecord search)
    {
        var (challenger, throne) = (await WinnerOf(search), await ThroneOf(search.Protocol.Horizon));
        if (search.Upload != (await GrainFactory.Dataset(Dataset).Find())?.Upload)
        {
            return new Ruling(Note: "The dataset was replaced during the search, so its winner is not served.");
        }

        if (throne is null || throne.Champion.Trial.Search == search.Number)
        {
            await Seat(throne ?? new Throne([challenger]), search);
            return new Ruling();
        }

        var title = $"The champion, {throne.Champion.Trial.Model} of search {throne.Champion.Search},";
        var (loss, renewed) = (throne.IsPinned ? null : LossIn(throne, search.Contest), default(Champion));
        if (await Defence(search) is { } number && await searches.Read(number) is { } defence)
        {
            if (defence.State == SearchState.Running)
            {
                return new Ruling(Awaited: number);
            }

            // Given as much time as it first had, a champion must do with what it could finish.
            var isFair = defence.Outcome is { } outcome && (outcome.IsWhole || throne.Champion.BudgetSeconds <= search.Setup.BudgetSeconds);
            var defender = isFair ? await WinnerOf(defence) : null;
            (loss, renewed) = (defender?.Trial.Rank.Loss, defender is { IsRefitted: true } ? defender : null);
        }

        // The same trial in a later search has newer rows, or has asked for a refit or for other intervals.
        var repeats = challenger.Trial.Model == throne.Champion.Trial.Model && search.Number > throne.Champion.Trial.Search;
        if (challenger.Trial.Rank.Loss < loss || challenger.Trial.Rank.Loss == loss && repeats)
        {
            await Seat(Succeeded(throne, challenger), search);
            return new Ruling();
        }

        var held = loss is null ? throne : throne with { Defended = new(search.Contest, loss.Value) };
        await Seat(renewed is null ? held : Succeeded(throne, renewed), search);
        return new Ruling(Note: throne.IsPinned ? $"{title} was pinned, and stayed."
            : loss is null && search.Cancelling ? $"{title} stayed, since this search was cancelled."
            : loss is null ? $"{title} stayed: it could not be trained in full on this search's rows, so the two were not compared."
            : $"{title} stayed: it did as well or better on the same validation rows.");
    }

    public async Task<Leaderboard> Leaderboard(LeaderboardQuery query)
    {
        var search = await FindSearch(query.Search);
        return await new Leaderboards(searches, trials).Read(search, query, (await ThroneOf(search.Protocol.Horizon))?.Champion);
    }

    public async Task<long> RouteVersion() => (await record.Get()).Revision;

    public async Task<Routes> Routes()
    {
        var (upload, current) = ((await GrainFactory.RequireDataset(Dataset)).Upload, await record.Get());
        return new Routes(current.Revision, [.. current.Thrones.Where(throne => throne.Champion.Upload == upload)]);
    }

    public async Task<Champion> BestOf(string? search)
    {
        var found = await FindSearch(search);
        return found.Upload == (await GrainFactory.RequireDataset(Dataset)).Upload
            ? await WinnerOf(found)
            : throw new NotFoundException(
                $"'{Dataset}' was replaced after search {SearchId.Format(found.Number)}. Run a new search on it.");
    }

    public async Task Crown(string search, bool pin)
    {
        var champion = (await FindSearch(search)).Outcome is not null
            ? await BestOf(search)
            : throw new ConflictException($"Search {search} has no winner: it has not ended, or no trial of it was done.");
        var throne = await ThroneOf(champion.Horizon);
        await Seat(throne is null
            ? new Throne([champion], pin)
            : Succeeded(throne, champion) with { IsPinned = pin || throne.IsPinned });
    }

    public async Task Unpin(string search)
    {
        if (await ThroneOf(search) is { } throne)
        {
            await Seat(throne with { IsPinned = false });
        }
    }

    public async Task RollBack(string search)
    {
        if (await ThroneOf(search) is { } throne)
        {
            await Seat(throne.Line.Count > 1
                ? new Throne([.. throne.Line.SkipLast(1)], throne.IsPinned)
                : throw new ConflictException($"'{Dataset}' had no champion for this horizon before that of search {search}."));
        }
    }

    public async Task Delete(long search)
    {
        if (await ThroneOf(SearchId.Format(search)) is not null)
        {
            throw new ConflictException(
                $"The winner of search {SearchId.Format(search)} is a champion of '{Dataset}'. Roll back or pin another search first.");
        }

        await Write(
            (await Routes()).Thrones.Select(throne => throne with { Line = [.. throne.Line.Where(c => c.Trial.Search != search)] }));
        await searches.Delete(search);
    }

    public Task Forget()
    {
        record.Forget();
        return Task.CompletedTask;
    }

    private static double? LossIn(Throne throne, string contest) =>
        throne.Champion.Contest == contest ? throne.Champion.Trial.Rank.Loss
        : throne.Defended?.Contest == contest ? throne.Defended.Loss
        : null;

    private static Throne Succeeded(Throne throne, Champion successor) =>
        new([.. throne.Line.Where(champion => champion.Search != successor.Search).Append(successor).TakeLast(LongestLine)]);

    private async Task<Throne?> ThroneOf(Horizon horizon) => (await Routes()).Thrones.FirstOrDefault(t => t.Champion.Horizon == horizon);

    private async Task<Throne?> ThroneOf(string search) =>
        (await Routes()).Thrones.FirstOrDefault(throne => throne.Champion.Trial.Search == SearchId.Parse(search));

    /// <param name="searched">If a user started it, its horizon becomes the one that a query gets when it names none.</param>
    private async Task Seat(Throne throne, SearchRecord? searched = null)
    {
        List<Throne> thrones = [.. (await Routes()).Thrones];
        var place = thrones.FindIndex(other => other.Champion.Horizon == throne.Champion.Horizon);
        var since = place >= 0 && thrones[place].Champion.Search == throne.Champion.Search
            ? thrones[place].Champion.CrownedAt
            : clock.GetUtcNow();
        throne = throne with { Line = [.. throne.Line.SkipLast(1), throne.Champion with { CrownedAt = since }] };
        thrones.RemoveAll(other => other.Champion.Horizon == throne.Champion.Horizon);
        thrones.Insert(place < 0 || searched is not null && !MonitorGrain.IsRetraining(searched) ? thrones.Count : place, throne);
        await Write(thrones);
    }

    private async Task Write(IEnumerable<Throne> thrones) => await Write(await record.Get() with { Thrones = [.. thrones] });

    private async Task Write(CoordinatorRecord next) => await record.Set(next with { Revision = next.Revision + 1 }, store.Write);

    private async Task<Champion> WinnerOf(SearchRecord search)
    {
        TrialRecord? best = search.Outcome is { } outcome
            ? await trials.Read(search.Number, outcome.Winner)
            : (await trials.Ranked(new TrialScope(search, WholeContest: false), 0, 1)).FirstOrDefault();
        return best is { Weights: not null }
            ? Champion.Of(search, best)
            : throw new NotFoundException($"'{Dataset}' has no model: no trial of search {SearchId.Format(search.Number)} is done.");
    }

    private async Task<SearchRecord> FindSearch(string? id)
    {
        var number = id is null ? await searches.FindNewest(Dataset) : SearchId.Parse(id);
        return number is not null && await searches.Read(number.Value) is { } search && search.Dataset == Dataset
            ? search
            : throw new NotFoundException(id is null
                ? $"'{Dataset}' has not been searched yet. Run a search on it first."
                : $"'{Dataset}' has no search '{id}'.");
    }
}
