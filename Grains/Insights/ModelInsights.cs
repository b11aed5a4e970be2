using Almanac.Grains.Champions;
using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Models.Insights;

namespace Almanac.Grains.Insights;

/// <summary>What takes a model's scored weights back to its search's rows: test forecasts and importance.</summary>
internal sealed class ModelInsights(
    DatasetViews views, Forecasting forecasting, ISearchStore searches, IBlobStore blobs, Study study, TimeProvider clock)
{
    private static readonly TimeSpan Allowance = TimeSpan.FromSeconds(10);

    public async Task<TestForecasts> TestForecasts(string name, TestForecastQuery query)
    {
        var view = await views.Current(name);
        var (dataset, schema) = (view.Dataset, view.Dataset.Schema);
        var champion = await forecasting.Route(view, new() { Horizon = query.Horizon, Search = query.Search });
        var (search, position) = (await SearchOf(champion), await view.Group(query.Group));
        var column = schema.Column(query.Series, schema.Targets);
        if (query.Step < champion.Horizon.FirstStep || query.Step > champion.Horizon.Length)
        {
            throw new InputException(
                $"The step is {query.Step}; this model's steps are from {champion.Horizon.FirstStep} to {champion.Horizon.Length}.");
        }

        var none = new TestForecasts(
            name, search.Setup.DataVersion, champion.Trial.Describe(), query.Group, schema.Columns[column].Name, []);
        return IsImported(search)
            ? none with { Notes = ["The model was imported, so it has no test part here."] }
            : await study.Remember(
                (dataset.Upload, search.Number, champion.Trial.Number, position, column, query.Step),
                Replayed,
                result => 1000 + 100L * result.Points.Count);

        async Task<TestForecasts> Replayed()
        {
            using var replay = await Replay(dataset, search, champion);
            var (problem, target) = (replay.Problem, Array.IndexOf(schema.Targets, column));
            var test = Backtest.Run(replay, position, target, query.Step, Deadline());
            if (test.ByRow.Count == 0)
            {
                return none with { Notes = ["The search tested no forecast of this group."] };
            }

            var (group, first) = (problem.Table.Groups[position], test.ByRow.Keys.Min());
            var points = Enumerable.Range(first, test.ByRow.Keys.Max() + 1 - first).Select(row =>
            {
                var truth = Finite(problem.Truth(position, target, row));
                var point = new TestPoint(row, schema.Grid.TimeAt(group.Start + row), truth, Forecast: null, Step: null);
                return test.ByRow.TryGetValue(row, out var made) ? point with { Forecast = Finite(made.Value), Step = made.Step } : point;
            });
            return none with
            {
                Group = group.Id,
                Points = [.. points],
                Notes = test.IsCutShort ? [$"There was time for the newest {test.Origins:N0} forecasts only."] : [],
            };
        }
    }

    /// <param name="asked">The positions of the targets whose errors count.</param>
    /// <returns>The importance, or why there is none.</returns>
    public async Task<(Importance? Importance, string? Note)> Importance(DatasetRecord dataset, Champion champion, int[] asked)
    {
        var search = await SearchOf(champion);
        var question = (dataset.Upload, Version(dataset, search), search.Number, champion.Trial.Number, string.Join(',', asked));
        try
        {
            return await study.Remember(question, Measure, _ => 10_000 + 16L * dataset.Schema.Columns.Count) is { } importance
                ? (importance, importance.HeldOut ? null : "The model was imported, so importance may be from rows that it has seen.")
                : (null, $"Importance needs two forecasts with a truth, and {Allowance.TotalSeconds} seconds gave fewer.");
        }
        catch (InputException) when (IsImported(search))
        {
            return (null, "The dataset has too few rows to measure importance on.");
        }

        async Task<Importance?> Measure()
        {
            using var replay = await Replay(dataset, search, champion);
            return new Permutation(replay, asked).Measure(heldOut: !IsImported(search), Deadline());
        }
    }

    private static bool IsImported(SearchRecord search) => search.Snapshot is "";

    /// <summary>An imported model has no rows of its own, and is tried on the newest.</summary>
    private static long Version(DatasetRecord dataset, SearchRecord search) =>
        IsImported(search) ? dataset.Version : search.Setup.DataVersion;

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private Func<bool> Deadline()
    {
        var start = clock.GetTimestamp();
        return () => clock.GetElapsedTime(start) > Allowance;
    }

    private async Task<SearchRecord> SearchOf(Champion champion) =>
        await searches.Read(champion.Trial.Search) ?? throw SearchId.Unknown(champion.Trial.Search);

    private async Task<Replay> Replay(DatasetRecord dataset, SearchRecord search, Champion champion) => new(
        await blobs.Get(champion.Trial.Weights!),
        await (IsImported(search) ? study.Problem(dataset, search.Protocol) : study.Problem(dataset, search)));
}
