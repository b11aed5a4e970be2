namespace Almanac;

/// <summary>
/// A connection to Almanac, safe to share between threads. Calls are retried while the cluster is out of reach, and a
/// retry never applies twice. They throw <see cref="InputException"/> for bad input, <see cref="NotFoundException"/>
/// for an unknown name, <see cref="ConflictException"/> for what the stored state forbids, and <see cref="UnavailableException"/>
/// when the retries run out.
/// </summary>
/// <remarks>It may be implemented, as for a fake. A member that a later version adds has a default body.</remarks>
public interface IAlmanacClient : IAsyncDisposable
{
    /// <summary>Stores a file as a dataset. Uploading the same rows again changes nothing.</summary>
    Task<UploadResult> UploadAsync(DataSource data, UploadOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>Adds rows to a dataset or corrects earlier ones, all or none. A blank cell leaves the stored value.</summary>
    /// <param name="requestId">Appends with the same id, within a day, apply once. One with other rows is refused.</param>
    Task<UploadResult> AppendAsync(
        string dataset, DataSource data, string? requestId = null, CancellationToken cancellationToken = default);

    Task<IReadOnlyList<DatasetInfo>> ListDatasetsAsync(CancellationToken cancellationToken = default);

    Task<DatasetInfo> GetDatasetAsync(string dataset, CancellationToken cancellationToken = default);

    /// <summary>Cancels its searches, and deletes it with them and with its models.</summary>
    Task DeleteDatasetAsync(string dataset, CancellationToken cancellationToken = default);

    Task<IReadOnlyList<ModelInfo>> ListModelsAsync(CancellationToken cancellationToken = default);

    /// <summary>Starts a search of the dataset as it is now. Later appends do not disturb it.</summary>
    Task<StartedSearch> StartSearchAsync(string dataset, SearchSettings settings, CancellationToken cancellationToken = default);

    /// <summary>
    /// Uploads a file and starts a search of it, storing nothing unless the settings suit the file and its known
    /// covariates cover the horizon. If the name holds other rows, the dataset gets a name of its own.
    /// </summary>
    Task<StartedSearch> StartSearchAsync(
        DataSource data, UploadOptions options, SearchSettings settings, CancellationToken cancellationToken = default);

    /// <summary>A dataset's searches, or all, newest first.</summary>
    /// <param name="limit">From 1 to 100.</param>
    Task<IReadOnlyList<SearchStatus>> ListSearchesAsync(
        string? dataset = null, int offset = 0, int limit = 20, CancellationToken cancellationToken = default);

    Task<SearchStatus> GetSearchAsync(string search, CancellationToken cancellationToken = default);

    /// <summary>The search's status about twice a second, ending with its last. Cancelling stops only the watching.</summary>
    IAsyncEnumerable<SearchStatus> WatchSearchAsync(string search, CancellationToken cancellationToken = default);

    /// <summary>Stops a search. The trials that are done stay on its leaderboard.</summary>
    Task<SearchStatus> CancelSearchAsync(string search, CancellationToken cancellationToken = default);

    /// <summary>Cancels a search and deletes it with its trials, unless its winner is a champion.</summary>
    Task DeleteSearchAsync(string search, CancellationToken cancellationToken = default);

    Task<ClusterStatus> GetStatusAsync(CancellationToken cancellationToken = default);

    Task<Leaderboard> GetLeaderboardAsync(
        string dataset, LeaderboardQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>One a horizon. The first answers queries that name none.</summary>
    Task<IReadOnlyList<ChampionInfo>> ListChampionsAsync(string dataset, CancellationToken cancellationToken = default);

    /// <summary>Keeps a champion whatever later searches find: the present one, or the winner of the search that is named.</summary>
    Task<ChampionInfo> PinAsync(string dataset, ModelChoice? model = null, CancellationToken cancellationToken = default);

    /// <summary>Lets later searches challenge a champion again.</summary>
    Task<ChampionInfo> UnpinAsync(string dataset, ModelChoice? model = null, CancellationToken cancellationToken = default);

    /// <summary>Returns to the champion before. If a search is named, only while its winner is the champion.</summary>
    Task<ChampionInfo> RollBackAsync(string dataset, ModelChoice? model = null, CancellationToken cancellationToken = default);

    /// <summary>Writes a served model as a file that holds data only.</summary>
    Task ExportModelAsync(string dataset, Stream destination, ModelChoice? model = null, CancellationToken cancellationToken = default);

    /// <summary>Makes an exported model the champion of a dataset that has the same columns.</summary>
    Task<ChampionInfo> ImportModelAsync(string dataset, Stream file, CancellationToken cancellationToken = default);

    Task<LiveScores> GetLiveScoresAsync(string dataset, CancellationToken cancellationToken = default);

    /// <param name="retraining">Null for none.</param>
    Task SetRetrainingAsync(string dataset, Retraining? retraining, CancellationToken cancellationToken = default);

    /// <summary>The champion's forecast from the dataset's rows, all appends that have been acknowledged included.</summary>
    /// <param name="future">The known covariates of the coming rows, unless the dataset holds them.</param>
    Task<Forecast> PredictAsync(
        string dataset, ForecastQuery? query = null, DataSource? future = null, CancellationToken cancellationToken = default);

    /// <summary>The champion's forecast from rows that are sent along, and not stored.</summary>
    /// <param name="window">Written like the dataset's file.</param>
    /// <param name="future">The known covariates of the coming rows, unless the window holds them.</param>
    Task<Forecast> PredictFromAsync(
        string dataset,
        DataSource window,
        ForecastQuery? query = null,
        DataSource? future = null,
        CancellationToken cancellationToken = default);

    Task<GroupList> ListGroupsAsync(string dataset, GroupQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>One series' rows, thinned for a chart where there are too many.</summary>
    Task<SeriesHistory> GetHistoryAsync(string dataset, SeriesQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>One series' periods, autocorrelation and spectrum.</summary>
    Task<SeriesSeasons> GetSeasonsAsync(string dataset, SeriesQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>A search's scores by parameter, its learning curves, and why trials gave no result.</summary>
    Task<TrialSummary> GetTrialSummaryAsync(string search, CancellationToken cancellationToken = default);

    /// <summary>The champion's forecasts of one series in its search's test part, beside the truth.</summary>
    Task<TestForecasts> GetTestForecastsAsync(
        string dataset, TestForecastQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>
    /// The champion's errors, what matters to its forecasts of the query's series, and its attention in the query's group.
    /// The first call for a model and series may take ten seconds.
    /// </summary>
    Task<Explanation> ExplainAsync(string dataset, ExplanationQuery? query = null, CancellationToken cancellationToken = default);
}
