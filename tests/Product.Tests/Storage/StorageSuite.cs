using Almanac.Grains;
using Almanac.Grains.Datasets;
using Almanac.Grains.Live;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Series;
using Almanac.Series.Evaluation;
using Almanac.Series.Reading;
using Almanac.Series.Tables;
using Almanac.Silo.Storage;
using Dapper;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Almanac.Product.Tests.Storage;

/// <summary>What every database must do. Each test has a new one.</summary>
public abstract class StorageSuite : IAsyncLifetime
{
    private static readonly Reading Rows = TableReader.Read(DataSource.FromText(Csv.Waves()), new());

    internal Database Database { get; private set; }

    private BlobStore Blobs => new(Database, TimeProvider.System);

    private DatasetStore Datasets => new(Database, TimeProvider.System);

    private SearchStore Searches => new(Database);

    private TrialStore Trials => new(Database);

    public async ValueTask InitializeAsync() => await Migrator.Migrate(Database = await NewDatabase());

    public virtual async ValueTask DisposeAsync()
    {
        await (Database?.DisposeAsync() ?? ValueTask.CompletedTask);
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Migrations_run_once_even_when_started_together()
    {
        await using var fresh = await NewDatabase();

        var runs = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Migrator.Migrate(fresh)));

        Assert.Single(runs, scripts => scripts > 0);
    }

    [Fact]
    public async Task A_newer_store_or_record_is_refused()
    {
        await Database.Write(Durability.Promised, connection => connection.ExecuteAsync("insert into migrations (number) values (999)"));

        Assert.Contains(
            "version 999",
            (await Assert.ThrowsAsync<AlmanacException>(() => Migrator.Migrate(Database))).Message,
            StringComparison.Ordinal);
        Assert.Throws<AlmanacException>(() => Records.Parse<GroupExtent>("""{"format":2,"record":{}}"""));
        Assert.Throws<AlmanacException>(() => Records.Parse<TrialState>("""{"format":1,"record":"a-later-state"}"""));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(9_000_001)]
    public async Task A_blob_comes_back_by_its_hash_and_is_stored_once(int size)
    {
        var content = new byte[size];
        new Random(1).NextBytes(content);

        var hashes = await Task.WhenAll(Blobs.Put(content), Blobs.Put(content));

        Assert.All(hashes, hash => Assert.Equal(ContentHash.Of(content), hash));
        Assert.Equal(ContentHash.Of([.. content, .. content]), ContentHash.Of(await Blobs.Get(hashes)));
        Assert.Equal(
            size, await Database.Read(c => c.ExecuteScalarAsync<long>("select coalesce(sum(length(content)), 0) from blob_parts")));
    }

    [Fact]
    public async Task Only_blobs_that_nothing_names_or_holds_are_collected()
    {
        var search = await NewSearch();
        var (weights, checkpoint, loose) = (await Blobs.Put(new byte[1]), await Blobs.Put(new byte[2]), await Blobs.Put(new byte[3]));
        var held = await Blobs.Put(new byte[4], TimeSpan.FromHours(1));
        await Blobs.Put(new byte[4]);
        await Trials.Write(Trial(search, 0) with { Weights = weights, Checkpoint = checkpoint });

        Assert.Equal(0, await Blobs.Collect(DateTimeOffset.UtcNow));
        Assert.Equal(1, await Blobs.Collect(DateTimeOffset.UtcNow.AddMinutes(30)));

        Assert.Equal(1 + 2 + 4 + 5, (await Blobs.Get(weights, checkpoint, held, search.Snapshot)).Length);
        await Assert.ThrowsAsync<UnavailableException>(() => Blobs.Get(loose));
        await Assert.ThrowsAsync<UnavailableException>(() => Trials.Write(Trial(search, 1) with { Weights = loose }));
        await Searches.Write(search with { Revision = 1, State = SearchState.Done });
        Assert.Equal(1, await Blobs.Collect(DateTimeOffset.UtcNow.AddMinutes(30)));
    }

    [Fact]
    public async Task With_a_folder_new_blobs_are_files_and_old_ones_are_still_read()
    {
        using var volume = new ScratchFolder();
        var onVolume = new BlobStore(Database, TimeProvider.System, new BlobFolder(volume.Path));
        var (old, fresh) = (await Blobs.Put(new byte[] { 1 }), await onVolume.Put(new byte[] { 2, 3 }));

        Assert.Equal(new byte[] { 1, 2, 3 }, await onVolume.Get(old, fresh));
        await Task.WhenAll(onVolume.Put(new byte[] { 1 }), onVolume.Put(new byte[] { 2, 3 }));
        var file = Assert.Single(Directory.GetFiles(volume.Path, "*", SearchOption.AllDirectories));
        Assert.Equal(fresh, Path.GetFileNameWithoutExtension(file));
        Assert.Equal(2, await onVolume.Collect(DateTimeOffset.MaxValue));
        Assert.Empty(Directory.GetFiles(volume.Path, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_late_delete_of_a_collected_file_spares_the_blob_that_was_put_again()
    {
        using var volume = new ScratchFolder();
        var onVolume = new BlobStore(Database, TimeProvider.System, new BlobFolder(volume.Path));
        await onVolume.Put(new byte[] { 7 });
        var collected = Assert.Single(Directory.GetFiles(volume.Path, "*", SearchOption.AllDirectories));
        await Database.Write(Durability.Promised, connection => connection.ExecuteAsync("delete from blobs"));

        var hash = await onVolume.Put(new byte[] { 7 });
        File.Delete(collected);

        Assert.Equal(new byte[] { 7 }, await onVolume.Get(hash));
    }

    [Fact]
    public async Task A_silo_without_the_folder_says_so_and_leaves_its_blobs_alone()
    {
        using var volume = new ScratchFolder();
        var hash = await new BlobStore(Database, TimeProvider.System, new BlobFolder(volume.Path)).Put(new byte[] { 7 });

        Assert.Equal(0, await Blobs.Collect(DateTimeOffset.MaxValue));
        var error = await Assert.ThrowsAsync<AlmanacException>(() => Blobs.Get(hash));
        Assert.Contains("this silo has none", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_backlog_of_several_batches_is_collected_whole()
    {
        await Database.Write(Durability.Repeatable, connection => connection.ExecuteAsync(
            "insert into blobs (hash, size, held_until) values (@hash, 0, 0)",
            Enumerable.Range(0, 250).Select(i => new { hash = $"{i}" })));

        Assert.Equal(250, await Blobs.Collect(DateTimeOffset.UtcNow));
    }

    [Fact]
    public async Task A_silo_stops_once_a_newer_one_has_migrated_the_store()
    {
        var (clock, lifetime) = (TimeProvider.System, new ApplicationLifetime(NullLogger<ApplicationLifetime>.Instance));
        using var sweeper =
            new StorageSweeper(Database, Blobs, Datasets, new(Database, clock), clock, lifetime, NullLogger<StorageSweeper>.Instance);
        await sweeper.Sweep();
        Assert.False(lifetime.ApplicationStopping.IsCancellationRequested);

        await Database.Write(Durability.Promised, connection => connection.ExecuteAsync("insert into migrations (number) values (999)"));
        await sweeper.Sweep();

        Assert.True(lifetime.ApplicationStopping.IsCancellationRequested);
    }

    [Fact]
    public async Task A_stale_writer_changes_nothing()
    {
        var search = await NewSearch();
        var coordinators = new CoordinatorStore(Database);
        await Trials.Write(Trial(search, 0));
        await Searches.Write(search with { Revision = 1 });
        await coordinators.Write(new("load", 1, []));

        await Assert.ThrowsAsync<UnavailableException>(() => Trials.Write(Trial(search, 0) with { State = TrialState.Failed }));
        await Assert.ThrowsAsync<UnavailableException>(() => Searches.Write(search with { Revision = 1, State = SearchState.Done }));
        await Assert.ThrowsAsync<UnavailableException>(() => coordinators.Write(new("load", 1, [])));
        await Assert.ThrowsAsync<UnavailableException>(
            () => Datasets.Write(Dataset() with { Version = 2 }, Changes(Rows.Table), new("id", "rows")));

        Assert.Equal(TrialState.Waiting, (await Trials.Read(search.Number, 0)).State);
        Assert.Equal([search.Number], await Searches.ListUnfinished());
        Assert.Null(await Datasets.FindAppend("load", "id"));
    }

    [Fact]
    public async Task Zeros_falses_and_nulls_come_back_as_written_without_type_names()
    {
        var search = await NewSearch();
        var trial = Trial(search, 0) with
        {
            Accumulation = 0,
            Parameters = new Dictionary<string, ParameterValue> { ["flag"] = false, ["size"] = 0, ["word"] = "" },
            Scores = new(new Dictionary<string, double?> { ["rse"] = null, ["mae"] = 0 }, new Dictionary<string, double?>(), null, 0),
        };

        await Trials.Write(trial);

        Assert.Equivalent(trial, await Trials.Read(search.Number, 0), strict: true);
        Assert.Equal(AlmanacJson.Write(search), AlmanacJson.Write(await Searches.Read(search.Number)));
        var bodies = await Database.Read(
            c => c.QueryAsync<string>("select body from trials union all select body from searches union all select body from datasets"));
        Assert.All(bodies, body => Assert.Matches("""^\{"format":1,(?!.*(Almanac|System)\.)""", body));
    }

    [Fact]
    public async Task Rows_are_read_as_of_a_version_and_an_upload_removes_the_earlier_ones()
    {
        var large =
            new Table(Rows.Table.Schema, [new("x\0y", 5, [[.. Enumerable.Range(0, 600_000).Select(i => (double)i)], new double[600_000]])]);
        var first = Dataset();
        var appended = first with { Revision = 2, Version = 2 };
        var replaced = first with { Revision = 3, Version = 3, UploadVersion = 3 };
        await Datasets.Write(first, Changes(large), null);
        await Datasets.Write(appended, [Changes(large)[0] with { Rows = new("x\0y", 6, [[-1], [double.NaN]]) }], new("id", "rows"));

        Assert.Equal(large.Groups[0].Columns, SeriesGroup.Overlay(await Datasets.ReadBlocks(first, null, 0)).Columns);
        Assert.Equal([0, -1, 2], SeriesGroup.Overlay(await Datasets.ReadBlocks(appended, 0, 0)).Columns[0].Take(3));
        Assert.Equal(1, Assert.Single(await Datasets.ReadBlocks(appended, 0, 1)).Length);
        Assert.Equal([new GroupExtent(0, "x\0y", 5, 600_005, 600_005)], await Datasets.ReadExtents("load"));
        Assert.Equal(0, await Datasets.ForgetOldRequests());
        Assert.Equal(new("id", "rows"), await Datasets.FindAppend("load", "id"));

        await Datasets.Write(replaced, Changes(Rows.Table), null);
        Assert.Equal(600, Assert.Single(await Datasets.ReadBlocks(replaced, null, 0)).Length);
        Assert.Equal(3, Assert.Single(await Datasets.List()).Version);
    }

    [Fact]
    public async Task Old_appends_are_merged_without_changing_a_row()
    {
        var dataset = Dataset();
        var upload = Changes(new Table(Rows.Table.Schema, [new(null, 0, [[0], [0]])]));
        await Datasets.Write(dataset, upload, null);

        // Each append also corrects the row before. Versions leap, as only their distance matters.
        foreach (var (row, version) in Enumerable.Range(2, 20).Select(row => (row - 1, (long)row)).Append((21, 1152)))
        {
            dataset = dataset with { Revision = dataset.Revision + 1, Version = version };
            await Datasets.Write(dataset, [upload[0] with { Rows = new(null, row - 1, [[1 - row, row], [double.NaN, row]]) }], null);
        }

        var blocks = await Datasets.ReadBlocks(dataset, null, 0);
        Assert.Equal([1, 21, 2], blocks.Select(block => block.Length));
        Assert.Equal([.. Enumerable.Range(0, 21).Select(row => (double)-row), 21], SeriesGroup.Overlay(blocks).Columns[0]);
        Assert.Equal(Enumerable.Range(0, 22).Select(row => (double)row), SeriesGroup.Overlay(blocks).Columns[1]);
    }

    [Fact]
    public async Task Served_forecasts_are_logged_once_at_their_longest_and_leave_the_log_when_scored()
    {
        var (search, monitors, upload) = (await NewSearch(), new MonitorStore(Database, TimeProvider.System), Guid.NewGuid());
        ServedForecast Served(int steps, double value) => new(search.Number, 0, Origin: 10, 1, steps, [value], []);

        await monitors.Log("load", upload, [Served(1, 1), Served(3, 2), Served(3, 3), Served(2, 4)]);

        Assert.Equal(2, Assert.Single(await monitors.ReadLog("load", upload, last: 11, withOpen: true)).Values[0]);
        Assert.Empty(await monitors.ReadLog("load", upload, last: 12, withOpen: false));
        Assert.Equal(0, await monitors.ForgetOldForecasts());
        await monitors.Write(new("load", 1) { Rows = 7 }, await monitors.ReadLog("load", upload, last: 13, withOpen: false));
        Assert.Empty(await monitors.ReadLog("load", upload, last: 13, withOpen: true));
        Assert.Equal(7, (await monitors.Read("load")).Rows);
        await Datasets.Delete("load");
        Assert.Equal((null, null), (await monitors.Read("load"), await Searches.Read(search.Number)));
    }

    [Fact]
    public async Task Trials_are_ranked_paged_and_tallied()
    {
        var search = await NewSearch();
        var rival = search with { Number = await Searches.Create(search with { Settings = search.Settings with { RequestId = "again" } }) };
        await Trials.Write(Trial(search, 0) with { State = TrialState.Failed });
        await Trials.Write(Done(search, 1, null));
        await Trials.Write(Done(search, 2, 0.5) with { Model = "naive" });
        await Trials.Write(Done(search, 10, 0.5));
        await Trials.Write(Trial(search, 11) with { State = TrialState.Running });
        await Trials.Write(Trial(search, 12) with { State = TrialState.Paused });
        await Trials.Write(Done(search, TrialRecord.RefitNumber(10), 0));
        await Trials.Write(Done(rival, 7, -3));

        Assert.Equal([2, 10, 1, 0], (await Trials.Ranked(new(search, false), 0, 10)).Select(trial => trial.Number));
        Assert.Equal([7, 2], (await Trials.Ranked(new(search, true), 0, 2)).Select(trial => trial.Number));
        Assert.Equal([10], (await Trials.Ranked(new(search, true), 2, 1)).Select(trial => trial.Number));
        Assert.Equal([2], (await Trials.Ranked(new(search, true), 0, 10, ["naive", "average"])).Select(trial => trial.Number));
        Assert.Equal(5, await Trials.CountEnded(new(search, true)));
        var tally = await Trials.Tally(search.Number);
        Assert.Equal((1, 6, 3), (tally.Models["naive"], tally.Models.Values.Sum(), tally.States[TrialState.Done]));
        Assert.Equal([-11, 11, 12], tally.Live.Select(trial => trial.Number).Order());
        Assert.Equal([0, 1, 2, 10, 11, 12], (await Trials.ReadAll(search.Number)).Select(trial => trial.Number).Order());
        Assert.Equal(rival.Number, await Searches.FindRequest("load", "again"));
        Assert.Equal(rival.Number, await Searches.FindUnfinished("load", search.Fingerprint));
        Assert.Equal(rival.Number, await Searches.FindNewest("load"));
        Assert.Equal([rival.Number], await Searches.ListNewest("load", 0, 1));
        Assert.Null(await Searches.FindNewest("other"));

        static TrialRecord Done(SearchRecord search, int number, double? loss) => Trial(search, number) with
        {
            State = TrialState.Done,
            Scores = new(new Dictionary<string, double?>(), new Dictionary<string, double?>(), loss, 0),
        };
    }

    [Theory]
    [InlineData(LeaderboardOrder.Validation, "1 0 2 3", "2 0 1 3")]
    [InlineData(LeaderboardOrder.Test, "2 1 0 3", "1 2 0 3")]
    [InlineData(LeaderboardOrder.Model, "1 2 3 0", "0 1 2 3")]
    [InlineData(LeaderboardOrder.Epochs, "2 3 0 1", "1 0 3 2")]
    [InlineData(LeaderboardOrder.Seconds, "3 0 2 1", "1 2 0 3")]
    [InlineData(LeaderboardOrder.Number, "0 1 2 3", "3 2 1 0")]
    public async Task Trials_are_sorted_with_ties_by_rank_and_the_unscored_last(LeaderboardOrder order, string rising, string falling)
    {
        var (search, none) = (await NewSearch(), new Dictionary<string, double?>());
        await End(0, "naive", new(none, none, Loss: 2, Epochs: 9), seconds: 0.5);
        await End(1, "ar", new(none, none, Loss: -1, Epochs: 10) { TestLoss = 4 }, seconds: 10);
        await End(2, "ar", new(none, none, Loss: 3, Epochs: 1) { TestLoss = -5 }, seconds: 2);
        await End(3, "ar", null, seconds: 0.25);
        await Trials.Write(Trial(search, 4));

        Assert.Equal((rising, falling), (await Numbers(false, 0, 10), await Numbers(true, 0, 10)));
        Assert.Equal(rising[2..5], await Numbers(false, 1, 2));

        async Task End(int number, string model, TrialScores scores, double seconds)
        {
            var trial = Trial(search, number) with { Model = model };
            var state = scores is null ? TrialState.Failed : TrialState.Done;
            await Trials.Write(trial);
            await Trials.Write(trial with { Revision = 2, State = state, Scores = scores, Progress = new([new(5, null, null)], seconds) });
        }

        async Task<string> Numbers(bool descending, int offset, int limit) =>
            string.Join(' ', (await Trials.Sorted(new(search, true), order, descending, offset, limit)).Select(trial => trial.Number));
    }

    internal abstract Task<Database> NewDatabase();

    private static DatasetRecord Dataset() =>
        new("load", Rows.Table.Schema, Rows.Layout, Fill.Previous) { Revision = 1, Version = 1, UploadVersion = 1 };

    private static List<GroupChange> Changes(Table table) => Appending.Fit(table.Schema, [], table).Changes;

    private static TrialRecord Trial(SearchRecord search, int number) => new()
    {
        Search = search.Number,
        Number = number,
        Revision = 1,
        Model = "ar",
        Parameters = new Dictionary<string, ParameterValue>(),
        Label = "",
        Seed = 0,
    };

    private async Task<SearchRecord> NewSearch()
    {
        await Datasets.Write(Dataset(), Changes(Rows.Table), null);
        var horizon = new Horizon(3, false);
        var search = new SearchRecord
        {
            Dataset = "load",
            Settings = new() { Horizon = 3 },
            Protocol = new(horizon),
            Shape = new(horizon) { Groups = 0 },
            Setup = new() { Horizon = 3, Metric = "mase" },
            Plan = new(new([]), new([], Limit: 0)),
            Snapshot = await Blobs.Put(new byte[5]),
            Contest = "contest",
            Fingerprint = "fingerprint",
        };
        return search with { Number = await Searches.Create(search) };
    }
}

public sealed class SqliteStorageTests : StorageSuite
{
    private readonly ScratchFolder folder = new();

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        folder.Dispose();
    }

    internal override Task<Database> NewDatabase() => Task.FromResult<Database>(new SqliteDatabase(folder.File($"{Guid.NewGuid()}.db")));
}

public sealed class PostgresStorageTests(Postgres postgres) : StorageSuite, IClassFixture<Postgres>
{
    [Fact]
    public async Task A_full_disk_is_reported_and_not_waited_out()
    {
        await Assert.ThrowsAsync<AlmanacException>(() => Raise(Database, "disk_full"));
        await Assert.ThrowsAsync<UnavailableException>(() => Raise(Database, "too_many_connections"));
    }

    [Fact]
    public async Task Connections_to_a_demoted_server_are_dropped()
    {
        var before = await Backend();

        await Assert.ThrowsAsync<UnavailableException>(() => Raise(Database, "read_only_sql_transaction"));

        Assert.NotEqual(before, await Backend());

        Task<int> Backend() => Database.Read(connection => connection.ExecuteScalarAsync<int>("select pg_backend_pid()"));
    }

    [Fact]
    public async Task Of_several_hosts_the_primary_is_used_and_having_none_is_passing()
    {
        var (one, down) = (await postgres.NewDatabase(), $"127.0.0.1:{Ports.Next()}");
        await using var failedOver = new PostgresDatabase($"{one};Host={down},127.0.0.1");
        await using var allDown = new PostgresDatabase($"{one};Host={down},127.0.0.1:{Ports.Next()}");

        Assert.Contains("Target Session Attributes=primary", failedOver.ConnectionString, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(10, await failedOver.Read(connection => connection.ExecuteScalarAsync<int>("show tcp_keepalives_idle")));
        await Assert.ThrowsAsync<UnavailableException>(() => Migrator.Migrate(allDown));
    }

    internal override async Task<Database> NewDatabase() => new PostgresDatabase(await postgres.NewDatabase());

    private static Task<int> Raise(Database database, string condition) => database.Write(
        Durability.Promised, connection => connection.ExecuteAsync($"do $$ begin raise {condition}; end $$"));
}
