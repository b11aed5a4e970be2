using System.Runtime.CompilerServices;
using Almanac.Grains;

namespace Almanac.Client.Http;

/// <summary>The SDK over HTTP. Files travel as they are, and are read by the server.</summary>
internal sealed partial class HttpAlmanacClient(ServerLink link) : IAlmanacClient
{
    public async Task<UploadResult> UploadAsync(DataSource data, UploadOptions? options, CancellationToken cancellationToken) =>
        await link.Json<UploadResult>(
            await Upload("/datasets", data, options ?? new(), settings: null, cancellationToken).ConfigureAwait(false), cancellationToken)
            .ConfigureAwait(false);

    public async Task<UploadResult> AppendAsync(string dataset, DataSource data, string? requestId, CancellationToken cancellationToken)
    {
        var request = Request.Post($"{Dataset(dataset)}/rows").Once(requestId)
            .Asking(new AppendQuery { FileName = data.Name, Spelling = Spelling.Of(data) })
            .With((await Repeatable(data, cancellationToken).ConfigureAwait(false))!);
        return await link.Json<UploadResult>(request, cancellationToken).ConfigureAwait(false);
    }

    public async Task<IReadOnlyList<DatasetInfo>> ListDatasetsAsync(CancellationToken cancellationToken)
    {
        var datasets = new List<DatasetInfo>();
        for (int? next = 0; next is { } offset;)
        {
            var request = Request.Get("/datasets").Asking(new PageQuery { Offset = offset, Limit = PageQuery.MostItems });
            (var items, next) = await link.Json<Page<DatasetInfo>>(request, cancellationToken).ConfigureAwait(false);
            datasets.AddRange(items);
        }

        return [.. datasets.DistinctBy(dataset => dataset.Name)];
    }

    public Task<DatasetInfo> GetDatasetAsync(string dataset, CancellationToken cancellationToken) =>
        link.Json<DatasetInfo>(Request.Get(Dataset(dataset)), cancellationToken);

    public async Task DeleteDatasetAsync(string dataset, CancellationToken cancellationToken)
    {
        var query = new DeletionQuery { UploadId = (await GetDatasetAsync(dataset, cancellationToken).ConfigureAwait(false)).UploadId };
        await link.Bytes(Request.Delete(Dataset(dataset)).Asking(query), cancellationToken).ConfigureAwait(false);
    }

    public Task<IReadOnlyList<ModelInfo>> ListModelsAsync(CancellationToken cancellationToken) =>
        Items<ModelInfo>(Request.Get("/models"), cancellationToken);

    public Task<StartedSearch> StartSearchAsync(string dataset, SearchSettings settings, CancellationToken cancellationToken) =>
        link.Json<StartedSearch>(Request.Post($"{Dataset(dataset)}/searches").Once().With(settings), cancellationToken);

    public async Task<StartedSearch> StartSearchAsync(
        DataSource data, UploadOptions options, SearchSettings settings, CancellationToken cancellationToken)
    {
        var request = await Upload("/searches", data, options, settings, cancellationToken).ConfigureAwait(false);
        return await link.Json<StartedSearch>(request.Once(), cancellationToken).ConfigureAwait(false);
    }

    public Task<IReadOnlyList<SearchStatus>> ListSearchesAsync(string? dataset, int offset, int limit, CancellationToken cancellationToken)
    {
        var query = new SearchesQuery { Dataset = dataset, Page = new() { Offset = offset, Limit = limit } };
        return Items<SearchStatus>(Request.Get("/searches").Asking(query), cancellationToken);
    }

    public Task<SearchStatus> GetSearchAsync(string search, CancellationToken cancellationToken) =>
        link.Json<SearchStatus>(Request.Get(Search(search)), cancellationToken);

    public async IAsyncEnumerable<SearchStatus> WatchSearchAsync(
        string search, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var watch = new SearchWatch(link, Request.Get($"{Search(search)}/events"));
        await using (watch.ConfigureAwait(false))
        {
            SearchStatus status;
            do
            {
                yield return status = await watch.Next(cancellationToken).ConfigureAwait(false);
            }
            while (!status.HasEnded);
        }
    }

    public Task<SearchStatus> CancelSearchAsync(string search, CancellationToken cancellationToken) =>
        link.Json<SearchStatus>(Request.Post($"{Search(search)}/cancel"), cancellationToken);

    public async Task DeleteSearchAsync(string search, CancellationToken cancellationToken)
    {
        await GetSearchAsync(search, cancellationToken).ConfigureAwait(false);
        try
        {
            await link.Bytes(Request.Delete(Search(search)), cancellationToken).ConfigureAwait(false);
        }
        catch (NotFoundException)
        {
            // An earlier try did it, and its answer was lost.
        }
    }

    public Task<ClusterStatus> GetStatusAsync(CancellationToken cancellationToken) =>
        link.Json<ClusterStatus>(Request.Get("/status"), cancellationToken);

    public Task<Leaderboard> GetLeaderboardAsync(string dataset, LeaderboardQuery? query, CancellationToken cancellationToken) =>
        link.Json<Leaderboard>(Request.Get($"{Dataset(dataset)}/leaderboard").Asking(query), cancellationToken);

    public ValueTask DisposeAsync()
    {
        link.Dispose();
        return ValueTask.CompletedTask;
    }

    private static string Dataset(string name) => $"/datasets/{Wire.Segment(GrainAddresses.CheckName(name))}";

    private static string Search(string id) => $"/searches/{Wire.Segment(id)}";

    /// <summary>A pipe can be read only once, so it is held in memory for the retries.</summary>
    private static Task<DataSource?> Repeatable(DataSource? file, CancellationToken cancellationToken) => Task.Run(
        () =>
        {
            using var stream = file?.Open();
            if (stream is not { CanSeek: false })
            {
                return file;
            }

            var held = DataSource.FromStream(stream, file!.Name);
            held.Open().Dispose();
            return held;
        },
        cancellationToken).WaitAsync(cancellationToken);

    private static async Task<Request> Upload(
        string path, DataSource data, UploadOptions options, SearchSettings? settings, CancellationToken cancellationToken)
    {
        var query = new UploadQuery
        {
            Name = options.Name,
            Replace = options.Replace,
            File = new() { Read = options.Read },
            Future = Spelling.Of(options.Future),
        };
        return Request.Post(path).Asking(query).WithParts(
            (Wire.Settings, settings),
            (Wire.Data, await Repeatable(data, cancellationToken).ConfigureAwait(false)),
            (Wire.Future, await Repeatable(options.Future, cancellationToken).ConfigureAwait(false)));
    }

    private async Task<IReadOnlyList<T>> Items<T>(Request request, CancellationToken cancellationToken) =>
        (await link.Json<Page<T>>(request, cancellationToken).ConfigureAwait(false)).Items;
}
