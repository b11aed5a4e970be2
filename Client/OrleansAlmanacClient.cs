using System.Runtime.CompilerServices;
using Almanac.Grains;
using Almanac.Grains.Datasets;
using Almanac.Grains.Searches;
using Almanac.Series.Evaluation;
using Almanac.Series.Reading;
using Almanac.Series.Tables;

namespace Almanac.Client;

/// <summary>The SDK over Orleans. Files are read here, and travel as packed rows.</summary>
/// <param name="inServer">It serves the HTTP routes of a silo.</param>
internal sealed partial class OrleansAlmanacClient(IClusterLink link, TimeSpan? patience = null, bool inServer = false) : IAlmanacClient
{
    public static readonly TimeSpan DefaultPatience = TimeSpan.FromMinutes(2);

    private const int FinishedSearchesShown = 10, MostSearchesListed = 100;

    private readonly RetryingCaller caller = new(link, patience ?? DefaultPatience, waitsOutOverload: !inServer);

    public async Task<UploadResult> UploadAsync(DataSource data, UploadOptions? options, CancellationToken cancellationToken)
    {
        var upload = await Read(() => new Upload(data, options ?? new()), cancellationToken).ConfigureAwait(false);
        var dataset = await caller.Call(grains => upload.Store(grains, upload.Name), cancellationToken).ConfigureAwait(false)
            ?? throw new ConflictException(
                $"There is already a dataset '{upload.Name}' with other rows. Append to it, choose another --name, or use --replace.");
        return new UploadResult(dataset.Describe(), upload.Reading.Report);
    }

    public async Task<UploadResult> AppendAsync(string dataset, DataSource data, string? requestId, CancellationToken cancellationToken)
    {
        var request = ContentHash.OfJson(OrNew(requestId));
        var (reading, packed) = await ReadMore(dataset, data, futureOnly: false, cancellationToken).ConfigureAwait(false);
        var record = await caller.Call(Append, cancellationToken).ConfigureAwait(false);
        await Notify(dataset, cancellationToken).ConfigureAwait(false);
        return new UploadResult(record.Describe(), reading.Report);

        async Task<DatasetRecord> Append(IGrainFactory grains) =>
            await grains.Dataset(dataset).Append(await Upload.Send(grains, packed).ConfigureAwait(false), request).ConfigureAwait(false);
    }

    public async Task<IReadOnlyList<DatasetInfo>> ListDatasetsAsync(CancellationToken cancellationToken) =>
        [.. (await caller.Call(grains => grains.Library.Datasets(), cancellationToken).ConfigureAwait(false)).Select(d => d.Describe())];

    public async Task<DatasetInfo> GetDatasetAsync(string dataset, CancellationToken cancellationToken) =>
        (await caller.Call(grains => grains.RequireDataset(dataset), cancellationToken).ConfigureAwait(false)).Describe();

    public async Task DeleteDatasetAsync(string dataset, CancellationToken cancellationToken)
    {
        var upload = (await GetDatasetAsync(dataset, cancellationToken).ConfigureAwait(false)).UploadId;
        await DeleteUpload(dataset, upload, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Naming the upload keeps a late retry from deleting a new dataset of the same name.</summary>
    public Task DeleteUpload(string dataset, Guid upload, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Library.DeleteDataset(dataset, upload), cancellationToken);

    public async Task<IReadOnlyList<ModelInfo>> ListModelsAsync(CancellationToken cancellationToken) =>
        await caller.Call(grains => grains.Planner.Models(), cancellationToken).ConfigureAwait(false);

    public Task<StartedSearch> StartSearchAsync(string dataset, SearchSettings settings, CancellationToken cancellationToken)
    {
        settings = settings with { RequestId = ContentHash.OfJson(OrNew(settings.RequestId)) };
        return caller.Call(grains => grains.Planner.Submit(dataset, settings), cancellationToken);
    }

    public async Task<StartedSearch> StartSearchAsync(
        DataSource data, UploadOptions options, SearchSettings settings, CancellationToken cancellationToken)
    {
        options = options with { Read = options.Read with { Horizon = settings.Horizon } };
        // The connection is made while the file is read. If it fails, the calls below try again and say why.
        Task.Run(() => link.Connect(cancellationToken), cancellationToken).Ignore();
        var upload = await Read(() => new Upload(data, options), cancellationToken).ConfigureAwait(false);
        settings = settings with { Fill = settings.Fill ?? options.Read.Fill };
        var shape = new Problem(upload.Reading.Table, settings.ToProtocol(options.Read.Fill)).Shape;
        KnownFuture.Require(upload.Reading.Table, settings.Horizon);
        var dataset = await caller.Call(CheckAndStore, cancellationToken).ConfigureAwait(false);
        return await StartSearchAsync(dataset, settings, cancellationToken).ConfigureAwait(false) with { File = upload.Reading.Report };

        async Task<string> CheckAndStore(IGrainFactory grains)
        {
            await grains.Planner.Check(shape, settings).ConfigureAwait(false);
            return await upload.StoreBesideOthers(grains).ConfigureAwait(false);
        }
    }

    public async Task<IReadOnlyList<SearchStatus>> ListSearchesAsync(
        string? dataset, int offset, int limit, CancellationToken cancellationToken)
    {
        if (offset < 0 || limit is < 1 or > MostSearchesListed)
        {
            throw new InputException($"The offset of a list of searches must be 0 or more, and its limit from 1 to {MostSearchesListed}.");
        }

        await (dataset is null ? Task.CompletedTask : GetDatasetAsync(dataset, cancellationToken)).ConfigureAwait(false);
        return await caller.Call(grains => Statuses(grains, grains.Library.SearchesOf(dataset, offset, limit)), cancellationToken)
            .ConfigureAwait(false);
    }

    public Task<SearchStatus> GetSearchAsync(string search, CancellationToken cancellationToken) =>
        caller.Call(grains => Explained(grains, grains.Search(SearchId.Parse(search)).Status()), cancellationToken);

    public async IAsyncEnumerable<SearchStatus> WatchSearchAsync(
        string search, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        SearchStatus status;
        do
        {
            await caller.Call(grains => grains.Search(SearchId.Parse(search)).Watch(), cancellationToken).ConfigureAwait(false);
            status = await GetSearchAsync(search, cancellationToken).ConfigureAwait(false);
            yield return status;
        }
        while (!status.HasEnded);
    }

    public Task<SearchStatus> CancelSearchAsync(string search, CancellationToken cancellationToken) =>
        caller.Call(grains => grains.Search(SearchId.Parse(search)).Cancel(), cancellationToken);

    public async Task DeleteSearchAsync(string search, CancellationToken cancellationToken)
    {
        await GetSearchAsync(search, cancellationToken).ConfigureAwait(false);
        try
        {
            await caller.Call(grains => grains.Search(SearchId.Parse(search)).Delete(), cancellationToken).ConfigureAwait(false);
        }
        catch (NotFoundException)
        {
            // An earlier try did it, and its answer was lost.
        }
    }

    public Task<ClusterStatus> GetStatusAsync(CancellationToken cancellationToken) => caller.Call(
        async grains => new ClusterStatus(
            await grains.Scheduler.Silos().ConfigureAwait(false),
            await Statuses(grains, grains.Library.Searches(FinishedSearchesShown)).ConfigureAwait(false)),
        cancellationToken);

    public async Task<Leaderboard> GetLeaderboardAsync(string dataset, LeaderboardQuery? query, CancellationToken cancellationToken)
    {
        await caller.Call(grains => grains.RequireDataset(dataset), cancellationToken).ConfigureAwait(false);
        return await caller.Call(grains => grains.Coordinator(dataset).Leaderboard(query ?? new()), cancellationToken)
            .ConfigureAwait(false);
    }

    public ValueTask DisposeAsync() => link.DisposeAsync();

    private static string OrNew(string? requestId) => string.IsNullOrEmpty(requestId) ? Guid.NewGuid().ToString() : requestId;

    private static async Task<SearchStatus[]> Statuses(IGrainFactory grains, Task<string[]> ids)
    {
        var statuses = await Task.WhenAll((await ids.ConfigureAwait(false)).Select(UnlessDeleted)).ConfigureAwait(false);
        return [.. statuses.OfType<SearchStatus>()];

        async Task<SearchStatus?> UnlessDeleted(string id)
        {
            try
            {
                return await Explained(grains, grains.Search(SearchId.Parse(id)).Status()).ConfigureAwait(false);
            }
            catch (NotFoundException)
            {
                return null;
            }
        }
    }

    /// <summary>Adds the scheduler's word on why trials wait.</summary>
    private static async Task<SearchStatus> Explained(IGrainFactory grains, Task<SearchStatus> asked) =>
        await asked.ConfigureAwait(false) is var status && status is { State: SearchState.Running, Trials.Waiting: > 0, Reason: null }
            ? status with { Reason = await grains.Scheduler.WhyWaiting(SearchId.Parse(status.Id)).ConfigureAwait(false) }
            : status;

    private async Task<(Reading Reading, byte[] Packed)> ReadMore(
        string dataset, DataSource data, bool futureOnly, CancellationToken cancellationToken)
    {
        var stored = await caller.Call(grains => grains.RequireDataset(dataset), cancellationToken).ConfigureAwait(false);
        var reading = await Read(() => TableReader.ReadMore(data, stored.Schema, stored.Layout, futureOnly), cancellationToken)
            .ConfigureAwait(false);
        return (reading, TableFormat.Pack(reading.Table));
    }

    /// <summary>Reading cannot be stopped. A server waits for its end, so that an abandoned upload counts against its limit.</summary>
    private Task<T> Read<T>(Func<T> read, CancellationToken cancellationToken) =>
        Task.Run(read, cancellationToken).WaitAsync(inServer ? CancellationToken.None : cancellationToken);
}
