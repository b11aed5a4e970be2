namespace Almanac.Client.Http;

// Champions, and the forecasts that they serve.
internal sealed partial class HttpAlmanacClient
{
    /// <summary>Proxies refuse long URLs, so a longer query goes in the body.</summary>
    private const int LongestPath = 2000;

    public Task<IReadOnlyList<ChampionInfo>> ListChampionsAsync(string dataset, CancellationToken cancellationToken) =>
        Items<ChampionInfo>(Request.Get($"{Dataset(dataset)}/champions"), cancellationToken);

    public Task<ChampionInfo> PinAsync(string dataset, ModelChoice? model, CancellationToken cancellationToken) =>
        Change(dataset, model, "pin", cancellationToken);

    public Task<ChampionInfo> UnpinAsync(string dataset, ModelChoice? model, CancellationToken cancellationToken) =>
        Change(dataset, model, "unpin", cancellationToken);

    public Task<ChampionInfo> RollBackAsync(string dataset, ModelChoice? model, CancellationToken cancellationToken) =>
        Change(dataset, model, "rollback", cancellationToken);

    public async Task ExportModelAsync(string dataset, Stream destination, ModelChoice? model, CancellationToken cancellationToken)
    {
        var file = await link.Bytes(Request.Get($"{Dataset(dataset)}/champion/file").Asking(model), cancellationToken)
            .ConfigureAwait(false);
        await destination.WriteAsync(file, cancellationToken).ConfigureAwait(false);
    }

    public async Task<ChampionInfo> ImportModelAsync(string dataset, Stream file, CancellationToken cancellationToken)
    {
        using var content = new MemoryStream();
        await file.CopyToAsync(content, cancellationToken).ConfigureAwait(false);
        var request = Request.Post($"{Dataset(dataset)}/champions").Once().With(DataSource.FromBytes(content.ToArray()));
        return await link.Json<ChampionInfo>(request, cancellationToken).ConfigureAwait(false);
    }

    public Task<LiveScores> GetLiveScoresAsync(string dataset, CancellationToken cancellationToken) =>
        link.Json<LiveScores>(Request.Get($"{Dataset(dataset)}/live"), cancellationToken);

    public Task SetRetrainingAsync(string dataset, Retraining? retraining, CancellationToken cancellationToken)
    {
        var path = $"{Dataset(dataset)}/retraining";
        var request = retraining is null ? Request.Delete(path) : new Request(HttpMethod.Put, path).With(retraining);
        return link.Bytes(request, cancellationToken);
    }

    public Task<Forecast> PredictAsync(string dataset, ForecastQuery? query, DataSource? future, CancellationToken cancellationToken) =>
        future is null && Request.Get($"{Dataset(dataset)}/forecast").Asking(query) is { Path.Length: <= LongestPath } request
            ? link.Json<Forecast>(request, cancellationToken)
            : PredictFromAsync(dataset, window: null, query, future, cancellationToken);

    public async Task<Forecast> PredictFromAsync(
        string dataset, DataSource? window, ForecastQuery? query, DataSource? future, CancellationToken cancellationToken)
    {
        var request = Request.Post($"{Dataset(dataset)}/forecast")
            .Asking(new SentRowsQuery { Window = Spelling.Of(window), Future = Spelling.Of(future) })
            .WithParts(
                (Wire.Query, query ?? new()),
                (Wire.Window, await Repeatable(window, cancellationToken).ConfigureAwait(false)),
                (Wire.Future, await Repeatable(future, cancellationToken).ConfigureAwait(false)));
        return await link.Json<Forecast>(request, cancellationToken).ConfigureAwait(false);
    }

    public Task<Explanation> ExplainAsync(string dataset, ExplanationQuery? query, CancellationToken cancellationToken) =>
        link.Json<Explanation>(Request.Get($"{Dataset(dataset)}/explanation").Asking(query), cancellationToken);

    /// <summary>The change names the search that it is about, so that a retry cannot apply it to the next champion too.</summary>
    private async Task<ChampionInfo> Change(string dataset, ModelChoice? model, string change, CancellationToken cancellationToken)
    {
        var path = $"{Dataset(dataset)}/champion";
        var present = Request.Get(path).Asking(new HorizonQuery { Horizon = model?.Horizon });
        var search = model?.Search ?? (await link.Json<ChampionInfo>(present, cancellationToken).ConfigureAwait(false)).Model.Search;
        var request = Request.Post($"{path}/{change}").Asking(new ModelChoice { Search = search });
        return await link.Json<ChampionInfo>(request, cancellationToken).ConfigureAwait(false);
    }
}
