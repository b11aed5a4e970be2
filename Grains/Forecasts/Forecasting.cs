using Almanac.Grains.Champions;
using Almanac.Grains.Live;
using Almanac.Models;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;
using Microsoft.Extensions.Options;

namespace Almanac.Grains.Forecasts;

/// <summary>Answers a silo's forecast queries, from its cache where the model and the data are still the same.</summary>
internal sealed class Forecasting(
    IGrainFactory grains,
    DatasetViews views,
    WarmModels models,
    Admission admission,
    ForecastMetrics metrics,
    IOptions<ServingOptions> options)
{
    /// <summary>A page holds at least a whole group, and must fit in a message.</summary>
    private const int PointsOnPage = 100_000, MostHistoryOfGroup = 500_000;

    private readonly RecentlyUsed<Question, Answer> answers = new(options.Value.AnswerMemory, answer => answer.Bytes);

    /// <exception cref="OverloadedException">The answer is not cached, and too many others are being computed.</exception>
    public async Task<Answer> Predict(string dataset, ForecastRequest request)
    {
        using var timing = metrics.Time();
        var view = await views.Current(dataset);
        var champion = await Route(view, request.Query);
        if (request.Window is not null || options.Value.AnswerMemory == 0)
        {
            return await Compute();
        }

        var future = request.Future is null ? null : ContentHash.Of(request.Future);
        var question = new Question(
            view.Dataset.Upload, view.Dataset.Version, champion.Trial.Search, champion.Served, Comparable(request.Query), future,
            request.FirstGroup);
        return await answers.Get(question, Compute);

        Task<Answer> Compute() => admission.Run(() => Task.Run(async () => new Answer(await Forecast(view, champion, request))));
    }

    /// <summary>The champion for the query's horizon; before there is one, the newest search's best trial so far.</summary>
    public async ValueTask<Champion> Route(DatasetView view, ForecastQuery query)
    {
        if (query.Horizon < 1 || query.History < 0)
        {
            throw new InputException("A forecast's horizon must be 1 or more, and its history 0 or more.");
        }

        var name = view.Dataset.Name;
        return query.Search is null && view.Routes.Thrones.Count > 0
            ? view.Routes.For(query.Horizon, name)
            : Routes.Pick([await grains.Coordinator(name).BestOf(query.Search)], query.Horizon, name);
    }

    /// <summary>Records compare their lists by reference, and the cache does not count its keys, so lists and text are hashed.</summary>
    private static (ForecastQuery?, string?) Comparable(ForecastQuery query) =>
        query is { Groups: [], Series: [], Levels: null, Origin: null, Search: null }
            ? (query with { Groups = [], Series = [] }, null)
            : (null, ContentHash.OfJson(query));

    private async Task<ForecastPage> Forecast(DatasetView view, Champion champion, ForecastRequest request)
    {
        using var hold = await models.Hold(champion.Served);
        var (predictor, dataset, query) = (hold.Predictor, view.Dataset, request.Query);
        var targets = dataset.Schema.Targets;
        var history = Math.Min(query.History, MostHistoryOfGroup / (query.Series is [] ? targets.Length : query.Series.Distinct().Count()));
        var pageSize = (int)Math.Max(1, PointsOnPage / (((long)predictor.Horizon.Steps + history) * targets.Length));
        var (recent, positions, total) = await Rows(view, request, predictor, pageSize, history);
        recent = request.Future is null ? recent : Appending.Overlay(recent, TableFormat.ReadTable(request.Future));
        var steps = query.Horizon ?? predictor.Horizon.Length;
        if (predictor.UsesKnown)
        {
            KnownFuture.Require(recent, steps);
        }

        // What is logged has the model's own levels, whichever the query wants.
        var (layout, levels) = (new ForecastLayout(recent, query.Series), Levels.Check(query.Levels ?? predictor.Levels));
        var prediction = predictor.Predict(recent, [.. levels.Union(predictor.Levels).Order()]);
        string?[] notes =
        [
            prediction.ShortGroups.Count > 0 ? layout.TooShort(prediction.ShortGroups, champion.Trial.Model, predictor.FewestRows) : null,
            query.Origin is null ? null : "The model may have been trained on rows after this origin.",
            history < query.History && recent.Groups.Any(group => group.HistoryLength(targets) >= history)
                ? $"The history is limited to {history:N0} rows. Fewer series leave room for more."
                : null,
        ];
        var forecast = new Forecast
        {
            Dataset = dataset.Name,
            DataVersion = dataset.Version,
            Model = champion.Trial.Describe(),
            Points = layout.Points(prediction.At(levels), predictor.Horizon, steps),
            History = layout.History(history),
            Notes = [.. notes.OfType<string>()],
        };
        if (request is { Window: null, Query: { Origin: null, Preview: false } } && champion.HasWon)
        {
            // Past the steps that were asked for, the known covariates may have been missing.
            var logged = predictor.UsesKnown ? steps : predictor.Horizon.Length;
            var news = positions.Select(position => new ServedKey(champion.Trial.Search, position, logged)).Index()
                .Where(group => view.IsNews(group.Item))
                .Select(group => ServedForecasts.Of(recent, group.Index, prediction, predictor, group.Item)).ToArray();
            if (news.Length > 0)
            {
                await grains.Monitor(dataset.Name).Record(dataset.Upload, news);
            }
        }

        return new ForecastPage(forecast, request.FirstGroup + pageSize < total ? request.FirstGroup + pageSize : null);
    }

    /// <returns>A page of the query's groups, their positions if they are stored ones, and how many groups the query has.</returns>
    private async Task<(Table, List<int>, int)> Rows(
        DatasetView view, ForecastRequest request, Predictor predictor, int pageSize, int history)
    {
        var query = request.Query;
        if (request.Window is not null)
        {
            var window = query.Origin is null
                ? QueryRows.Sent(request.Window, query.Groups)
                : throw new InputException("Give an origin or a window, not both.");
            return (window with { Groups = [.. window.Groups.Skip(request.FirstGroup).Take(pageSize)] }, [], window.Groups.Count);
        }

        var wanted = await view.Groups(query.Groups);
        List<int> page = [.. wanted.Skip(request.FirstGroup).Take(pageSize)];
        var rows = Math.Max(predictor.Lookback, history);
        var stored = await QueryRows.Stored(grains, view.Dataset, page, rows, query.Origin, predictor.Horizon.Length);
        return stored.Exists(group => group is not null) || wanted.Count > pageSize
            ? (new Table(view.Dataset.Schema, [.. stored.OfType<SeriesGroup>()]), page, wanted.Count)
            : throw new InputException($"There are no rows up to the origin {query.Origin}.");
    }

    private readonly record struct Question(
        Guid Upload, long Version, long Search, string Served, (ForecastQuery?, string?) Query, string? Future, int FirstGroup);
}
