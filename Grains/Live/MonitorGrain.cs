using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;

namespace Almanac.Grains.Live;

[OnServingSilos]
[GrainType("monitor")]
internal sealed class MonitorGrain : Grain, IMonitorGrain
{
    private const int OriginsKept = 500, DriftHorizons = 3, FewestDriftValues = 20, SearchesKept = 20;
    private const string RequestPrefix = "retraining ";

    /// <summary>Without retraining nothing waits for the scores, so a stream of appends is caught up with only so often.</summary>
    private static readonly TimeSpan Leisure = TimeSpan.FromSeconds(10);

    private readonly IMonitorStore store;
    private readonly ISearchStore searches;
    private readonly Cached<MonitorRecord> record;
    private IGrainTimer? catchingUp;

    public MonitorGrain(IMonitorStore store, ISearchStore searches)
    {
        (this.store, this.searches) = (store, searches);
        record = new(async () => await store.Read(Name) ?? new MonitorRecord(Name, Revision: 0));
    }

    private string Name => this.GetPrimaryKeyString();

    /// <summary>Users' request ids are stored as hashes, so none looks like these.</summary>
    public static bool IsRetraining(SearchRecord search) =>
        search.Settings.RequestId?.StartsWith(RequestPrefix, StringComparison.Ordinal) == true;

    public Task Record(Guid upload, ServedForecast[] forecasts) => store.Log(Name, upload, forecasts);

    public async Task Appended()
    {
        if ((await record.Get()).Retraining is not { } retraining)
        {
            catchingUp ??= this.RegisterGrainTimer(CatchUp, Leisure, Timeout.InfiniteTimeSpan);
            return;
        }

        var dataset = await GrainFactory.RequireDataset(Name);
        var (current, origins) = await Review(dataset, withOpen: retraining.AboveDrift is not null);
        if ((dataset.Rows - current.Rows >= retraining.AfterRows || await Drift(retraining, origins, current.Last) > retraining.AboveDrift)
            && !(await searches.ListUnfinished()).Intersect(current.Searches).Any())
        {
            await StartSearch(dataset, current, retraining.Settings);
        }
    }

    public async Task<LiveScores> Scores()
    {
        var dataset = await GrainFactory.RequireDataset(Name);
        var (current, origins) = await Review(dataset, withOpen: true);
        var latestFirst = origins.GroupBy(origin => origin.Search).OrderByDescending(own => (own.Last().Origin, own.Key));
        var models = latestFirst.Select(own => new LiveScore(
            SearchId.Format(own.Key),
            ErrorSums.Total(own.Select(origin => origin.Sums)).Describe(),
            [.. own.Select(origin => new LiveOrigin(origin.Origin, dataset.Schema.Grid.TimeAt(origin.Origin), origin.Sums.Describe()))]));
        return new LiveScores(Name, [.. models])
        {
            Retraining = current.Retraining,
            RetrainingSearch = current.Searches is [.., var last] ? SearchId.Format(last) : null,
            RetrainingRefusal = current.Refusal,
        };
    }

    public async Task SetRetraining(Retraining? retraining)
    {
        if (retraining is { AfterRows: null, AboveDrift: null } or { AfterRows: < 1 } or { AboveDrift: <= 1 })
        {
            throw new InputException("Retraining needs a number of rows, 1 or more, or a drift above 1, such as 1.5.");
        }

        var dataset = await GrainFactory.RequireDataset(Name);
        if (retraining is not null)
        {
            retraining =
                retraining with { Settings = retraining.Settings with { Resume = false, PauseWhenUnwatched = false, RequestId = null } };
            await GrainFactory.Planner.CheckStored(Name, retraining.Settings);
        }

        // The count runs on, or a program that sets this whenever it starts might never be retrained for.
        var current = await Current(dataset);
        current = current.Retraining is null ? current with { Rows = dataset.Rows, Last = dataset.Last } : current;
        await Write(current with { Retraining = retraining, Refusal = null });
    }

    public Task Forget()
    {
        record.Forget();
        return Task.CompletedTask;
    }

    private async Task CatchUp()
    {
        catchingUp?.Dispose();
        catchingUp = null;
        if (await GrainFactory.Dataset(Name).Find() is { } dataset)
        {
            await Review(dataset, withOpen: false);
        }
    }

    private async Task StartSearch(DatasetRecord dataset, MonitorRecord current, SearchSettings settings)
    {
        try
        {
            // The id makes a second try, after a crash before the write below, find the same search.
            var request = $"{RequestPrefix}{current.Upload} {(current.Searches is [.., var last] ? last : 0)}";
            var started = SearchId.Parse((await GrainFactory.Planner.Submit(Name, settings with { RequestId = request })).Search.Id);
            List<long> kept = [.. current.Searches.TakeLast(SearchesKept - 1), started];
            await Write(current with { Rows = dataset.Rows, Last = dataset.Last, Searches = kept, Refusal = null });
            await Discard(current.Searches.Except(kept));
        }
        catch (InputException error)
        {
            await Write(current with { Refusal = error.Message });
        }
    }

    /// <summary>Nobody asked for these searches one by one, so nobody would delete them and their weights.</summary>
    private async Task Discard(IEnumerable<long> old)
    {
        foreach (var challenger in old)
        {
            foreach (var search in (await searches.ListDefences(challenger, unfinishedOnly: false)).Append(challenger))
            {
                try
                {
                    await GrainFactory.Search(search).Delete();
                }
                catch (InputException)
                {
                    // It is a champion, or is gone already.
                }
            }
        }
    }

    /// <summary>The errors of a dataset that has been replaced say nothing of its new rows.</summary>
    private async Task<MonitorRecord> Current(DatasetRecord dataset) => await record.Get() is var stored && stored.Upload == dataset.Upload
        ? stored
        : await Write(stored with { Upload = dataset.Upload, Origins = [], Rows = dataset.Rows, Last = dataset.Last });

    /// <summary>Moves the forecasts whose last step has passed from the log into the record.</summary>
    /// <param name="withOpen">Whether the errors returned take in the steps that other forecasts have met so far.</param>
    private async Task<(MonitorRecord, List<OriginErrors>)> Review(DatasetRecord dataset, bool withOpen)
    {
        var current = await Current(dataset);
        var due = await store.ReadLog(Name, dataset.Upload, dataset.Last, withOpen);
        var ends = due.Length == 0 ? [] : await GrainFactory.Dataset(Name).HistoryEnds();

        // Other groups may have gone on while this one has had no row since.
        var byGroup = due.Where(forecast => forecast.Origin + 1 < ends.ElementAtOrDefault(forecast.Position)).GroupBy(f => f.Position);
        var (targets, scored) = (dataset.Schema.Targets, new List<(ServedForecast Forecast, OriginErrors Errors, bool HasPassed)>());
        foreach (var alike in byGroup.GroupBy(own => (int)(ends[own.Key] - own.Min(forecast => forecast.Origin))))
        {
            foreach (var (own, rows) in alike.Zip(await QueryRows.Stored(GrainFactory, dataset, alike.Select(own => own.Key), alike.Key)))
            {
                scored.AddRange(own.Select(forecast => (
                    forecast,
                    new OriginErrors(forecast.Search, forecast.Origin, ServedForecasts.Score(forecast, rows!, targets)),
                    forecast.Origin + forecast.LastStep < rows!.Start + rows.HistoryLength(targets))));
            }
        }

        if (scored.FindAll(entry => entry.HasPassed) is [_, ..] passed)
        {
            var kept = Math.Max(OriginsKept, DriftHorizons * passed.Max(entry => entry.Forecast.LastStep));
            var origins = OriginErrors.Merge(current.Origins.Concat(passed.Select(entry => entry.Errors))).TakeLast(kept);
            current = await Write(current with { Origins = [.. origins] }, [.. passed.Select(entry => entry.Forecast)]);
        }

        return (current, OriginErrors.Merge(current.Origins.Concat(scored.Where(entry => !entry.HasPassed).Select(entry => entry.Errors))));
    }

    /// <summary>The champion's, over its last few horizons, and more origins if those hold too few values to tell.</summary>
    private async Task<double?> Drift(Retraining retraining, List<OriginErrors> origins, long since)
    {
        var horizon = retraining.Settings.ToProtocol(default).Horizon;
        var champion = (await GrainFactory.Coordinator(Name).Routes()).Thrones.FirstOrDefault(throne => throne.Champion.Horizon == horizon);
        var own = origins.FindAll(origin => origin.Search == champion?.Champion.Trial.Search && origin.Origin >= since);
        var recent = new ErrorSums();
        foreach (var origin in Enumerable.Reverse(own))
        {
            recent = ErrorSums.Total([recent, origin.Sums]);
            if (recent.Compared >= FewestDriftValues && own[^1].Origin - origin.Origin >= (DriftHorizons - 1L) * horizon.Length)
            {
                return recent.Describe().Drift;
            }
        }

        return null;
    }

    private Task<MonitorRecord> Write(MonitorRecord next, ServedForecast[]? scored = null) =>
        record.Set(next with { Revision = next.Revision + 1 }, written => store.Write(written, scored ?? []));
}
