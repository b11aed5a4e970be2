namespace Almanac;

/// <summary>
/// A connection to Almanac, safe to share between threads. Calls are retried while the cluster is out of reach, and a
/// retry never applies twice. They throw <see cref="InputException"/> for bad input, <see cref="NotFoundException"/>
/// for an unknown name, and <see cref="UnavailableException"/> when the retries run out.
/// </summary>
public interface IAlmanacClient : IAsyncDisposable
{
    /// <summary>Stores a file as a dataset. Uploading the same rows again changes nothing.</summary>
    Task<UploadResult> UploadAsync(DataSource data, UploadOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>Adds rows to a dataset or corrects earlier ones, all or none. A blank cell leaves the stored value.</summary>
    /// <param name="requestId">Appends with the same id, within a day, apply once.</param>
    Task<UploadResult> AppendAsync(
        string dataset, DataSource data, string? requestId = null, CancellationToken cancellationToken = default);

    Task<IReadOnlyList<DatasetInfo>> ListDatasetsAsync(CancellationToken cancellationToken = default);

    Task<IReadOnlyList<ModelInfo>> ListModelsAsync(CancellationToken cancellationToken = default);

    /// <summary>Starts a search of the dataset as it is now. Later appends do not disturb it.</summary>
    Task<StartedSearch> StartSearchAsync(string dataset, SearchSettings settings, CancellationToken cancellationToken = default);

    /// <summary>
    /// Uploads a file and starts a search of it, storing nothing unless the settings suit the file and its known
    /// covariates cover the horizon. If the name holds other rows, the dataset gets a name of its own.
    /// </summary>
    Task<StartedSearch> StartSearchAsync(
        DataSource data, UploadOptions options, SearchSettings settings, CancellationToken cancellationToken = default);

    Task<SearchStatus> GetSearchAsync(string search, CancellationToken cancellationToken = default);

    /// <summary>The search's status about twice a second, ending with its last. Cancelling stops only the watching.</summary>
    IAsyncEnumerable<SearchStatus> WatchSearchAsync(string search, CancellationToken cancellationToken = default);

    /// <summary>Stops a search. The trials that are done stay on its leaderboard.</summary>
    Task<SearchStatus> CancelSearchAsync(string search, CancellationToken cancellationToken = default);

    Task<ClusterStatus> GetStatusAsync(CancellationToken cancellationToken = default);

    Task<Leaderboard> GetLeaderboardAsync(
        string dataset, LeaderboardQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>The champion's forecast from the dataset's newest rows.</summary>
    /// <param name="future">The known covariates of the coming rows, unless the dataset holds them.</param>
    Task<Forecast> PredictAsync(
        string dataset, ForecastQuery? query = null, DataSource? future = null, CancellationToken cancellationToken = default);

    /// <summary>The champion's attention for the newest forecast of the query's first group.</summary>
    Task<Explanation> ExplainAsync(string dataset, ForecastQuery? query = null, CancellationToken cancellationToken = default);
}
