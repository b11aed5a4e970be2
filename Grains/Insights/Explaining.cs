using Almanac.Grains.Champions;
using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Models;
using Almanac.Series.Insights;
using Almanac.Series.Tables;

namespace Almanac.Grains.Insights;

/// <summary>Gathers all that is known of why a model forecasts as it does.</summary>
internal sealed class Explaining(
    IGrainFactory grains,
    DatasetViews views,
    Forecasting forecasting,
    WarmModels models,
    Admission admission,
    ModelInsights insights,
    ISearchStore searches,
    ITrialStore trials)
{
    private const int WindowsCompared = 16;

    public async Task<Explanation> Explain(string name, ExplanationQuery query)
    {
        var view = await views.Current(name);
        var (dataset, schema) = (view.Dataset, view.Dataset.Schema);
        var champion = await forecasting.Route(view, new() { Horizon = query.Horizon, Search = query.Search });
        int[] asked = query.Series is [] ? schema.Targets : [.. query.Series.Select(one => schema.Column(one, schema.Targets)).Distinct()];
        var position = await view.Group(query.Group);
        var (group, attention) = await admission.Run(() => Attention(dataset, champion, position, asked, query.Origin));
        var (importance, note) = await insights.Importance(dataset, champion, asked);
        var search = await searches.Read(champion.Trial.Search) ?? throw SearchId.Unknown(champion.Trial.Search);
        var (model, baseline) = await new Leaderboards(searches, trials).Standing(search, champion.Trial.Number);
        return new Explanation(name, dataset.Version, model, group, attention)
        {
            Setup = search.Setup,
            Baseline = baseline,
            Importance = importance,
            Live = (await grains.Monitor(name).Scores()).Models.FirstOrDefault(live => live.Search == champion.Search),
            Notes = [.. (search.Outcome?.Notes ?? []).Append(note).OfType<string>()],
        };
    }

    private async Task<(string?, List<AttentionInfo>)> Attention(
        DatasetRecord dataset, Champion champion, int position, int[] asked, string? origin)
    {
        using var hold = await models.Hold(champion.Served);
        var (predictor, schema) = (hold.Predictor, dataset.Schema);
        var rows = (int)Math.Min((long)WindowsCompared * predictor.Lookback, int.MaxValue);
        var group = (await QueryRows.Stored(grains, dataset, [position], rows, origin, predictor.Horizon.Length))[0]
            ?? throw new InputException($"There are no rows up to the origin {origin}.");
        var history = group.HistoryLength(schema.Targets);
        var layers = predictor.Explain(new Table(schema, [group.Newest(predictor.Lookback, schema.Targets)]));
        return (group.Id, [.. layers.Select(Describe)]);

        AttentionInfo Describe(Attention layer)
        {
            // A spectrum's first point is one cycle in the window.
            var data = layer.Weights is [{ Period: { } window }, ..]
                ? Rhythm.OfWindows(asked.Select(column => new ArraySegment<double>(group.Columns[column], 0, history)), (int)window)
                : null;
            return new(layer.Name, [.. layer.Weights.Select((weight, i) => new AttentionPoint(weight.Weight)
            {
                FromLag = weight.FromLag,
                ToLag = weight.ToLag,
                From = TimeAt(weight.FromLag),
                To = TimeAt(weight.ToLag),
                Label = weight.Label,
                Period = weight.Period,
                DataAmplitude = data?[i],
            })]);
        }

        Timestamp? TimeAt(int? lag) => lag is { } back ? schema.Grid.TimeAt(group.Start + history - 1 - back) : null;
    }
}
