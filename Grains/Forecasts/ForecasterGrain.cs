using Almanac.Models;
using Almanac.Series.Tables;
using Orleans.Concurrency;

namespace Almanac.Grains.Forecasts;

/// <summary>The door to its silo's <see cref="Forecasting"/>. Reentrant, so that no queue forms ahead of the limited one.</summary>
[Reentrant]
[StatelessWorker]
[GrainType("forecaster")]
internal sealed class ForecasterGrain(Forecasting forecasting, DatasetViews views, WarmModels models) : Grain, IForecasterGrain
{
    public async Task<ForecastPage> Predict(ForecastRequest request) =>
        (await forecasting.Predict(this.GetPrimaryKeyString(), request)).Page;

    public async Task<Explanation> Explain(ForecastQuery query)
    {
        var view = await views.Current(this.GetPrimaryKeyString());
        var (dataset, champion) = (view.Dataset, await forecasting.Route(view, query));
        using var hold = await models.Hold(champion.Served);
        var position = (await view.Groups(query.Groups))[0];
        var group = (await QueryRows.Stored(GrainFactory, dataset, [position], hold.Predictor.Lookback))[0]!;
        var newest = group.Start + group.HistoryLength(dataset.Schema.Targets) - 1;
        var layers = await Task.Run(() => hold.Predictor.Explain(new Table(dataset.Schema, [group])));
        List<AttentionInfo> attention = [.. layers.Select(layer => new AttentionInfo(layer.Name, [.. layer.Weights.Select(Point)]))];
        return new Explanation(dataset.Name, dataset.Version, champion.Trial.Describe(), group.Id, attention);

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
}
