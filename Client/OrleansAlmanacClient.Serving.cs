using Almanac.Grains;
using Almanac.Grains.Champions;
using Almanac.Grains.Forecasts;

namespace Almanac.Client;

// Champions, and the forecasts that they serve.
internal sealed partial class OrleansAlmanacClient
{
    public async Task<IReadOnlyList<ChampionInfo>> ListChampionsAsync(string dataset, CancellationToken cancellationToken) =>
        [.. (await RoutesOf(dataset, cancellationToken).ConfigureAwait(false)).Thrones.Reverse().Select(throne => throne.Describe())];

    public async Task<ChampionInfo> ChampionFor(string dataset, int? horizon, CancellationToken cancellationToken)
    {
        var routes = await RoutesOf(dataset, cancellationToken).ConfigureAwait(false);
        var champion = routes.For(horizon, dataset);
        return routes.Thrones.First(throne => throne.Champion.Horizon == champion.Horizon).Describe();
    }

    public Task<ChampionInfo> PinAsync(string dataset, ModelChoice? model, CancellationToken cancellationToken) =>
        Change(dataset, model, (coordinator, search) => coordinator.Crown(search, pin: true), cancellationToken);

    public Task<ChampionInfo> UnpinAsync(string dataset, ModelChoice? model, CancellationToken cancellationToken) =>
        Change(dataset, model, (coordinator, search) => coordinator.Unpin(search), cancellationToken);

    public Task<ChampionInfo> RollBackAsync(string dataset, ModelChoice? model, CancellationToken cancellationToken) =>
        Change(dataset, model, (coordinator, search) => coordinator.RollBack(search), cancellationToken);

    public async Task ExportModelAsync(string dataset, Stream destination, ModelChoice? model, CancellationToken cancellationToken)
    {
        var served = (await Find(dataset, model, cancellationToken).ConfigureAwait(false)).Served;
        for (var (first, more) = (0L, true); more; first += Upload.PieceBytes)
        {
            var piece = await caller.Call(grains => grains.Transfer.Export(served, first, Upload.PieceBytes), cancellationToken)
                .ConfigureAwait(false);
            await destination.WriteAsync(piece, cancellationToken).ConfigureAwait(false);
            more = piece.Length == Upload.PieceBytes;
        }
    }

    public Task<ChampionInfo> ImportModelAsync(string dataset, Stream file, CancellationToken cancellationToken) =>
        ImportModel(dataset, file, requestId: null, cancellationToken);

    public async Task<ChampionInfo> ImportModel(string dataset, Stream file, string? requestId, CancellationToken cancellationToken)
    {
        using var content = new MemoryStream();
        await file.CopyToAsync(content, cancellationToken).ConfigureAwait(false);
        var bytes = content.Length > 0 ? content.ToArray() : throw new InputException("The model file is empty.");
        var request = ContentHash.OfJson(new[] { nameof(ImportModel), OrNew(requestId) });
        var search = await caller.Call(Import, cancellationToken).ConfigureAwait(false);
        return await Change(
            dataset, new() { Search = search }, (coordinator, id) => coordinator.Crown(id, pin: false), cancellationToken)
            .ConfigureAwait(false);

        async Task<string> Import(IGrainFactory grains) =>
            await grains.Transfer.Import(dataset, await Upload.Send(grains, bytes).ConfigureAwait(false), request).ConfigureAwait(false);
    }

    public Task<LiveScores> GetLiveScoresAsync(string dataset, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Monitor(dataset).Scores(), cancellationToken);

    public Task SetRetrainingAsync(string dataset, Retraining? retraining, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Monitor(dataset).SetRetraining(retraining), cancellationToken);

    public Task<Forecast> PredictAsync(string dataset, ForecastQuery? query, DataSource? future, CancellationToken cancellationToken) =>
        Predict(dataset, query, window: null, future, cancellationToken);

    public Task<Forecast> PredictFromAsync(
        string dataset, DataSource window, ForecastQuery? query, DataSource? future, CancellationToken cancellationToken) =>
        Predict(dataset, query, window, future, cancellationToken);

    private async Task<Forecast> Predict(
        string dataset, ForecastQuery? query, DataSource? window, DataSource? future, CancellationToken cancellationToken)
    {
        var request = new ForecastRequest(query ?? new())
        {
            Window = window is null
                ? null
                : (await ReadMore(dataset, window, futureOnly: false, cancellationToken).ConfigureAwait(false)).Packed,
            Future = future is null
                ? null
                : (await ReadMore(dataset, future, futureOnly: true, cancellationToken).ConfigureAwait(false)).Packed,
        };
        if (!inServer)
        {
            request.RequireSendable();
        }

        var pages = new List<Forecast>();
        for (int? next = 0; next is { } firstGroup;)
        {
            (var page, next) = await caller
                .Call(grains => grains.Forecaster(dataset).Predict(request with { FirstGroup = firstGroup }), cancellationToken)
                .ConfigureAwait(false);

            // Later pages come from the same search's model, and may see rows that were appended meanwhile.
            request = request with { Query = request.Query with { Search = page.Model.Search } };
            pages.Add(page);
        }

        return pages[0] with
        {
            Points = [.. pages.SelectMany(page => page.Points)],
            History = [.. pages.SelectMany(page => page.History)],
            Notes = [.. pages.SelectMany(page => page.Notes).Distinct()],
        };
    }

    /// <summary>The rows are stored whatever comes of this, and the next append makes up for a notice that is lost.</summary>
    private async Task Notify(string dataset, CancellationToken cancellationToken) =>
        await caller.Call(grains => grains.Monitor(dataset).Appended(), cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Task<Routes> RoutesOf(string dataset, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Coordinator(dataset).Routes(), cancellationToken);

    private async Task<Champion> Find(string dataset, ModelChoice? model, CancellationToken cancellationToken)
    {
        var routes = await RoutesOf(dataset, cancellationToken).ConfigureAwait(false);
        return model?.Search is { } search
            ? await caller.Call(grains => grains.Coordinator(dataset).BestOf(search), cancellationToken).ConfigureAwait(false)
            : routes.For(model?.Horizon, dataset);
    }

    /// <summary>The change names the search that it is about, so that a retry cannot apply it to the next champion too.</summary>
    private async Task<ChampionInfo> Change(
        string dataset, ModelChoice? model, Func<ICoordinatorGrain, string, Task> change, CancellationToken cancellationToken)
    {
        var champion = await Find(dataset, model, cancellationToken).ConfigureAwait(false);
        await caller.Call(grains => change(grains.Coordinator(dataset), champion.Search), cancellationToken).ConfigureAwait(false);
        var routes = await RoutesOf(dataset, cancellationToken).ConfigureAwait(false);
        return routes.Thrones.FirstOrDefault(throne => throne.Champion.Horizon == champion.Horizon)?.Describe()
            ?? throw new NotFoundException($"'{dataset}' has no champion for horizon {champion.Horizon.Length}.");
    }
}
