using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Searches;

[OnServingSilos]
[GrainType("coordinator")]
internal sealed class CoordinatorGrain : Grain, ICoordinatorGrain
{
    private static readonly string[] Baselines =
        [.. Catalogue.All.Where(model => model.Kind == ModelKind.Baseline).Select(model => model.Name)];

    private readonly ICoordinatorStore store;
    private readonly ISearchStore searches;
    private readonly ITrialStore trials;
    private readonly Cached<CoordinatorRecord> record;

    public CoordinatorGrain(ICoordinatorStore store, ISearchStore searches, ITrialStore trials)
    {
        (this.store, this.searches, this.trials) = (store, searches, trials);
        record = new(async () => await store.Read(Dataset) ?? new CoordinatorRecord(Dataset, 0, []));
    }

    private string Dataset => this.GetPrimaryKeyString();

    public async Task<OpenedSearch> Open(SearchRecord search)
    {
        if (search.Settings.RequestId is { } request && await searches.FindRequest(Dataset, request) is { } repeated)
        {
            return new OpenedSearch(repeated, Resumed: false);
        }

        return search.Settings.Resume && await searches.FindUnfinished(Dataset, search.Fingerprint) is { } unfinished
            ? new OpenedSearch(unfinished, Resumed: true)
            : new OpenedSearch(await searches.Create(search), Resumed: false);
    }

    public async Task Gather(Champion challenger, bool cancelled)
    {
        var current = await record.Get();
        var incumbent = current.Champions.FirstOrDefault(champion => champion.Horizon == challenger.Horizon);

        // Scores compare only within a contest. Across contests, the later search knows the user's later wishes.
        var holds = incumbent is not null && (incumbent.Contest == challenger.Contest
            ? incumbent.Trial.Rank.Loss <= challenger.Trial.Rank.Loss && !Repeats(challenger.Trial, incumbent.Trial)
            : cancelled || incumbent.Trial.Search > challenger.Trial.Search);
        List<Champion> champions = [.. current.Champions.Where(champion => champion != incumbent), holds ? incumbent! : challenger];
        await record.Set(new CoordinatorRecord(Dataset, current.Revision + 1, champions), store.Write);
    }

    public async Task<Leaderboard> Leaderboard(LeaderboardQuery query)
    {
        if (query.Offset < 0 || query.Limit is < 1 or > LeaderboardQuery.MaxLimit)
        {
            throw new InputException($"A leaderboard's offset must be 0 or more, and its limit from 1 to {LeaderboardQuery.MaxLimit}.");
        }

        var search = await FindSearch(query.Search);
        var scope = new TrialScope(search, WholeContest: query.Search is null);
        var baseline = (await trials.Ranked(scope, 0, 1, Baselines)).FirstOrDefault(trial => trial.Scores is not null);
        var page =
            await trials.Ranked(scope, query.Offset, Math.Min(query.Limit, query.BySteps ? LeaderboardQuery.MaxLimitBySteps : query.Limit));
        var leader = query.Offset == 0 && page is [{ State: TrialState.Done } first, ..] ? first : null;
        var outcome = leader is null ? null : (leader.Search == search.Number ? search : await searches.Read(leader.Search))?.Outcome;
        var winner = outcome is null || outcome.Winner == leader!.Number ? leader : await trials.Read(leader.Search, outcome.Winner);
        return new Leaderboard
        {
            Best = winner is null ? null : Row(winner, baseline, search.Setup.Metric) with { Steps = winner.Scores?.Breakdown?.Steps },
            Notes = outcome?.Notes ?? [],
            Dataset = Dataset,
            Search = SearchId.Format(search.Number),
            Setup = search.Setup,
            Baseline = baseline?.Describe(),
            Comparison = query.Offset == 0 && page is [{ Scores.Breakdown: { } best }, { Scores.Breakdown: { } next }, ..]
                && !best.Spans.SequenceEqual(next.Spans) && PairedTest.Run(best.Spans, next.Spans) is var (chance, better)
                    ? new Comparison(chance, better)
                    : null,
            Rows = [.. page.Select((trial, index) => Row(trial, baseline, search.Setup.Metric) with
            {
                Steps = query.BySteps || query.Offset + index == 0 ? trial.Scores?.Breakdown?.Steps : null,
            })],
            Total = await trials.CountEnded(scope),
        };
    }

    public async Task<Champion> Route(string? search, int? horizon, long sinceVersion)
    {
        List<Champion> candidates = [.. (await record.Get()).Champions.Where(champion => champion.DataVersion >= sinceVersion).Reverse()];
        if (search is not null || candidates.Count == 0)
        {
            candidates = [await BestSoFar(await FindSearch(search), sinceVersion)];
        }

        return candidates.Find(champion => horizon is null || champion.Horizon.Length == horizon)
            ?? candidates.Where(champion => !champion.Horizon.LastStepOnly && champion.Horizon.Length > horizon)
                .MinBy(c => c.Horizon.Length)
            ?? throw new NotFoundException(
                $"'{Dataset}' has no model for horizon {horizon}. Search with --horizon {horizon} first; " +
                $"so far it has models for {string.Join(", ", candidates.Select(champion => champion.Horizon.Length))}.");
    }

    /// <summary>The same trial in a later search, which may have asked for a refit or for other intervals.</summary>
    private static bool Repeats(TrialRecord later, TrialRecord earlier) =>
        later.Search > earlier.Search && (later.Model, later.Seed, later.Rank.Loss) == (earlier.Model, earlier.Seed, earlier.Rank.Loss);

    private static TrialInfo Row(TrialRecord trial, TrialRecord? baseline, string metric) => trial.Describe() with
    {
        Gain = (trial.Scores, baseline?.Scores) is ({ } own, { } naive)
            ? new Gain(Metrics.Gain(metric, own.Validation, naive.Validation), Metrics.Gain(metric, own.Test, naive.Test))
            : null,
    };

    private async Task<Champion> BestSoFar(SearchRecord search, long sinceVersion)
    {
        var id = SearchId.Format(search.Number);
        if (search.Setup.DataVersion < sinceVersion)
        {
            throw new NotFoundException($"'{Dataset}' was replaced after search {id}. Run a new search on it.");
        }

        var best = search.Outcome is { } outcome
            ? await trials.Read(search.Number, outcome.Winner)
            : (await trials.Ranked(new TrialScope(search, WholeContest: false), 0, 1)).FirstOrDefault();
        return best is { Weights: not null }
            ? Champion.Of(search, best)
            : throw new NotFoundException($"'{Dataset}' has no model: no trial of search {id} is done.");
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
