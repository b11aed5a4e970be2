using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;

namespace Almanac.Grains.Live;

[OnServingSilos]
[GrainType("monitor")]
internal sealed class MonitorGrain : Grain, IMonitorGrain
{
    private const int OriginsKept = 500, DriftHorizons = 3, FewestDriftValues = 20;

    /// <summary>Without retraining nothing waits for the scores, so a stream of appends is caught up with only so often.</summary>
    private static readonly TimeSpan Leisure = TimeSpan.FromSeconds(10);

    private readonly IMonitorStore store;
    private readonly Cached<MonitorRecord> record;
    private IGrainTimer? catchingUp;

    public MonitorGrain(IMonitorStore store)
    {
        this.store = store;
        record = new(async () => await store.Read(Name) ?? new MonitorRecord(Name, Revision: 0));
    }

    private string Name => this.GetPrimaryKeyString();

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
            && !await IsRunning(current.Retrained))
        {
            // The id makes a second try, after a crash before the write below, find the same search.
            var request = $"retraining {current.Upload} {current.Rows} {current.Retrained}";
            var started = await GrainFactory.Planner.Submit(Name, retraining.Settings with { RequestId = request });
            await Write(current with { Rows = dataset.Rows, Last = dataset.Last, Retrained = started.Search.Id });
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
        return new LiveScores(Name, [.. models]) { Retraining = current.Retraining, Retrained = current.Retrained };
    }

    public async Task Retrain(Retraining? retraining)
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

        await Write(await Current(dataset) with { Retraining = retraining, Rows = dataset.Rows, Last = dataset.Last });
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

    /// <summary>The errors of a dataset that has been replaced say nothing of its new rows.</summary>
    private async Task<MonitorRecord> Current(DatasetRecord dataset) => await record.Get() is var stored && stored.Upload == dataset.Upload
        ? stored
        : stored with { Upload = dataset.Upload, Origins = [], Rows = dataset.Rows, Last = dataset.Last };

    /// <summary>Moves the forecasts whose last step has passed from the log into the record.</summary>
    /// <param name="withOpen">Whether the errors returned take in the steps that other forecasts have met so far.</param>
    private async Task<(MonitorRecord, List<OriginErrors>)> Review(DatasetRecord dataset, bool withOpen)
    {
        var current = await Current(dataset);
        var byGroup = (await store.ReadLog(Name, dataset.Upload, dataset.Last, withOpen)).GroupBy(forecast => forecast.Position).ToList();
        var (targets, scored) = (dataset.Schema.Targets, new List<(ServedForecast Forecast, OriginErrors Errors, bool HasPassed)>());
        foreach (var alike in byGroup.GroupBy(own => (int)(dataset.Last - own.Min(forecast => forecast.Origin))))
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
            var origins = OriginErrors.Merge(current.Origins.Concat(passed.Select(entry => entry.Errors))).TakeLast(OriginsKept);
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

    private async Task<bool> IsRunning(string? search)
    {
        try
        {
            return search is not null && !(await GrainFactory.Search(SearchId.Parse(search)).Status()).HasEnded;
        }
        catch (NotFoundException)
        {
            return false;
        }
    }

    private Task<MonitorRecord> Write(MonitorRecord next, ServedForecast[]? scored = null) =>
        record.Set(next with { Revision = next.Revision + 1 }, written => store.Write(written, scored ?? []));
}
