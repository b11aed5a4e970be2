using Almanac.Grains.Datasets;
using Almanac.Grains.Storage;
using Almanac.Models;
using Almanac.Series;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;
using Orleans.Concurrency;

namespace Almanac.Grains.Forecasts;

[StatelessWorker]
[GrainType("forecaster")]
internal sealed class ForecasterGrain(IBlobStore blobs, ForecastMetrics metrics) : Grain, IForecasterGrain, IDisposable
{
    private const int GroupsAtOnce = 256, PointsOnPage = 100_000;

    private (string Weights, Predictor Predictor)? warm;
    private GroupList? groups;

    public async Task<ForecastPage> Predict(ForecastQuery query, byte[]? future, int firstGroup)
    {
        using var timing = metrics.Time();
        var (dataset, model, predictor, wanted) = await Resolve(query);
        var pageSize = (int)Math.Max(1, PointsOnPage / (((long)predictor.Horizon.Steps + query.History) * dataset.Schema.Targets.Length));
        var recent = await Recent(dataset, wanted.Skip(firstGroup).Take(pageSize), Math.Max(predictor.Lookback, query.History));
        if (future is not null)
        {
            recent = Appending.Overlay(recent, TableFormat.ReadTable(future));
        }

        var steps = query.Horizon ?? predictor.Horizon.Length;
        if (predictor.UsesKnown)
        {
            KnownFuture.Require(recent, steps);
        }

        var layout = new ForecastLayout(recent, query.Series);
        var prediction = await Task.Run(() => predictor.Predict(recent, Levels.Check(query.Levels ?? predictor.Levels)));
        var forecast = new Forecast
        {
            Dataset = dataset.Name,
            DataVersion = dataset.Version,
            Model = model,
            Points = layout.Points(prediction, predictor.Horizon, steps),
            History = layout.History(query.History),
            Notes = prediction.ShortGroups is [] ? [] : [layout.TooShort(prediction.ShortGroups, model.Model, predictor.FewestRows)],
        };
        return new ForecastPage(forecast, firstGroup + pageSize < wanted.Count ? firstGroup + pageSize : null);
    }

    public async Task<Explanation> Explain(ForecastQuery query)
    {
        var (dataset, model, predictor, wanted) = await Resolve(query);
        var recent = await Recent(dataset, wanted.Take(1), predictor.Lookback);
        var group = recent.Groups[0];
        var newest = group.Start + group.HistoryLength(dataset.Schema.Targets) - 1;
        var layers = await Task.Run(() => predictor.Explain(recent));
        return new Explanation(
            dataset.Name, dataset.Version, model, group.Id,
                [.. layers.Select(layer => new AttentionInfo(layer.Name, [.. layer.Weights.Select(Point)]))]);

        AttentionPoint Point(AttentionWeight weight) => new(weight.Weight)
        {
            FromLag = weight.FromLag,
            ToLag = weight.ToLag,
            From = weight.FromLag is { } oldest ? dataset.Schema.Grid.TimeAt(newest - oldest) : null,
            To = weight.ToLag is { } latest ? dataset.Schema.Grid.TimeAt(newest - latest) : null,
            Label = weight.Label,
            Period = weight.Period,
        };
    }

    public void Dispose() => warm?.Predictor.Dispose();

    private async Task<(DatasetRecord Dataset, TrialInfo Model, Predictor Predictor, List<int> Groups)> Resolve(ForecastQuery query)
    {
        if (query.Horizon < 1 || query.History < 0)
        {
            throw new InputException("A forecast's horizon must be 1 or more, and its history 0 or more.");
        }

        var dataset = await GrainFactory.RequireDataset(this.GetPrimaryKeyString());
        var champion = await GrainFactory.Coordinator(dataset.Name).Route(query.Search, query.Horizon, dataset.UploadVersion);
        var wanted = query.Groups.Count == 0 ? [.. Enumerable.Range(0, dataset.Groups)] : await Positions(dataset, query.Groups);
        return (dataset, champion.Trial.Describe(), await Warm(champion.Served), wanted);
    }

    private async Task<Predictor> Warm(string weights)
    {
        if (warm?.Weights != weights)
        {
            var file = await blobs.Get(weights);
            var predictor = await Task.Run(() => ModelFile.Load(file));
            warm?.Predictor.Dispose();
            warm = (weights, predictor);
        }

        return warm.Value.Predictor;
    }

    private async Task<Table> Recent(DatasetRecord dataset, IEnumerable<int> positions, int rows)
    {
        var recent = new List<SeriesGroup>();
        foreach (var some in positions.Chunk(GroupsAtOnce))
        {
            var packed =
                await Task.WhenAll(some.Select(position => GrainFactory.SeriesGroup(dataset.Name, position).Newest(dataset, rows)));
            recent.AddRange(packed.Select(TableFormat.ReadGroup));
        }

        return new Table(dataset.Schema, recent);
    }

    private async Task<List<int>> Positions(DatasetRecord dataset, IReadOnlyList<string> wanted)
    {
        if (groups?.Version != dataset.Version)
        {
            groups = await GrainFactory.Dataset(dataset.Name).Groups();
        }

        var positions = groups.Ids.Index().Where(group => group.Item is not null).ToDictionary(group => group.Item!, group => group.Index);
        return [.. wanted.Distinct().Select(id => positions.TryGetValue(id, out var position)
            ? position
            : throw new NotFoundException(Names.Unknown("group", id, positions.Keys)))];
    }
}
