using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Series.Evaluation;

namespace Almanac.Grains.Champions;

/// <summary>Reads a page of ranked trials, with their gains and the winner among them.</summary>
internal sealed class Leaderboards(ISearchStore searches, ITrialStore trials)
{
    private static readonly string[] Baselines = [.. Catalogue.All.Select(model => model.Name).Where(Queues.IsBaseline)];

    /// <param name="champion">That of the search's horizon.</param>
    public async Task<Leaderboard> Read(SearchRecord search, LeaderboardQuery query, Champion? champion)
    {
        if (query.Offset < 0 || query.Limit is < 1 or > LeaderboardQuery.MaxLimit)
        {
            throw new InputException($"A leaderboard's offset must be 0 or more, and its limit from 1 to {LeaderboardQuery.MaxLimit}.");
        }

        var scope = new TrialScope(search, WholeContest: query.Search is null);
        var baseline = await Baseline(scope);
        var limit = Math.Min(query.Limit, query.BySteps ? LeaderboardQuery.MaxLimitBySteps : query.Limit);
        var byRank = query is { Order: LeaderboardOrder.Validation, Descending: false };
        var page = await (byRank
            ? trials.Ranked(scope, query.Offset, limit)
            : trials.Sorted(scope, query.Order, query.Descending, query.Offset, limit));
        var top = query.Offset > 0 ? [] : byRank ? page : await trials.Ranked(scope, 0, 2);
        var (winner, notes) = top is [{ State: TrialState.Done } leader, ..]
            ? await Winner(leader, scope.WholeContest && champion?.Contest == search.Contest ? champion : null)
            : (null, []);
        return new Leaderboard
        {
            Dataset = search.Dataset,
            Search = SearchId.Format(search.Number),
            Setup = search.Setup,
            Best = winner is null ? null : Row(search, winner, baseline, bySteps: true),
            Notes = notes,
            Baseline = baseline?.Describe(),
            Comparison = top is [{ Scores.Breakdown: { } best }, { Scores.Breakdown: { } next }, ..]
                && !best.Spans.SequenceEqual(next.Spans) && PairedTest.Run(best.Spans, next.Spans) is var (chance, better)
                    ? new Comparison(chance, better)
                    : null,
            Rows = [.. page.Select((trial, index) => Row(search, trial, baseline, query.BySteps || (byRank && query.Offset + index == 0)))],
            Total = await trials.CountEnded(scope),
        };
    }

    /// <summary>One trial's row and its search's baseline, both with their errors by step.</summary>
    public async Task<(TrialInfo Trial, TrialInfo? Baseline)> Standing(SearchRecord search, int number)
    {
        var baseline = await Baseline(new TrialScope(search, WholeContest: false));
        var trial = await trials.Read(search.Number, number)
            ?? throw SearchId.Unknown(search.Number);
        return (Row(search, trial, baseline, bySteps: true), baseline is null ? null : Row(search, baseline, null, bySteps: true));
    }

    private static TrialInfo Row(SearchRecord search, TrialRecord trial, TrialRecord? baseline, bool bySteps) => trial.Describe() with
    {
        Steps = bySteps ? trial.Scores?.Breakdown?.Steps : null,
        Gain = (trial.Scores, baseline?.Scores, search.Setup.Metric) is ({ } own, { } naive, var metric)
            ? new Gain(Metrics.Gain(metric, own.Validation, naive.Validation), Metrics.Gain(metric, own.Test, naive.Test))
            : null,
    };

    private async Task<TrialRecord?> Baseline(TrialScope scope) =>
        (await trials.Ranked(scope, 0, 1, Baselines)).FirstOrDefault(trial => trial.Scores is not null);

    /// <summary>The leader, unless it tied with a baseline in its search; then that, or a champion that has beaten it.</summary>
    private async Task<(TrialRecord?, IReadOnlyList<string>)> Winner(TrialRecord leader, Champion? champion)
    {
        if ((await searches.Read(leader.Search))?.Outcome is not { } outcome)
        {
            return (leader, []);
        }

        var winner = outcome.Winner == leader.Number ? leader : await trials.Read(leader.Search, outcome.Winner);
        return champion?.Trial.Rank.Loss < winner?.Rank.Loss
            ? (await trials.Read(champion.Trial.Search, champion.Trial.Number), [])
            : (winner, outcome.Notes);
    }
}
